"""One solver at work on one obligation, within its time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from bridge.exact.refutation import Counterexample
from bridge.exact.settling import Oracle
from bridge.formula.tree import Term
from bridge.kernel.smt.query import Query
from bridge.kernel.smt.script import Needs, Script
from bridge.obligations.obligation import Obligation
from bridge.search.queries import Leaf
from bridge.solvers.scripts import needs_of
from bridge.solvers.session import Answer, Said, Session

_HARD = Needs.NONLINEAR | Needs.QUANTIFIERS
_SCOUT_SECONDS = 0.1


class OutOfTimeError(Exception):
    pass


class Refuted(Exception):  # noqa: N818 - it ends a search, and is no error.
    """`counterexample` is None only for a health check, where `sat` is good news."""

    def __init__(self, counterexample: Counterexample | None) -> None:
        super().__init__()
        self.counterexample = counterexample


@dataclass
class Run:
    obligation: Obligation
    session: Session
    oracle: Oracle
    budget: float
    shared: dict[Any, Any] = field(default_factory=dict)  # By all the runs on this obligation.
    precedents: dict[frozenset[str], Any] = field(default_factory=dict)  # By one worker's runs.
    leads: bool = True  # No other solver's search stands in for its own.
    spent: float = 0.0
    forfeited: float = 0.0  # Seconds of its budget that it may not spend.
    turn: int = 0
    cut_short: bool = False  # With a larger budget, some query would have had more time.
    asked: int = 0  # How many queries it has had.
    declined: int = 0  # How many of those it did not support.
    scout: Session | None = None  # A solver that is quicker at linear arithmetic.
    trouble: Answer | None = None  # The first error, or else what the solver does not support.
    doubt: str = ""  # Why a candidate for a counterexample was turned down.
    hint: str = ""  # What the user might do about an open goal.
    satisfied: Query | None = None  # One that the solver found `sat`, and that a proof denies.
    invariants: tuple[Term, ...] = ()

    def ask(self, script: Script, seconds: float, values: Sequence[str] = ()) -> Answer:
        """For a model. Its `unsat` closes no leaf."""
        return self._timed(seconds, lambda s: self.session.ask(script, s, values, self.turn))

    def prove(self, leaf: Leaf, seconds: float, watched: Sequence[Term] = ()) -> Answer:
        comments = () if self.session.solver.is_kept else leaf.comments
        return self._timed(
            seconds, lambda s: self.session.prove(leaf.query, s, self.turn, True, comments, watched)
        )

    def scouted(self, leaf: Leaf, seconds: float) -> Answer | None:
        """The scout finds out whether a leaf closes, and leaves only its core to be shown."""
        query, scout = leaf.query, self.scout
        if not (scout and query.encoding.coded) or needs_of(query) & _HARD:
            return None
        found = scout.prove(query, _SCOUT_SECONDS, core=True)
        self.spent += found.seconds
        if (
            found.said is Said.UNSAT
            and self.confirm(leaf.cut_to(found.core), seconds).said is Said.UNSAT
        ):
            return found
        return found if found.said is Said.SAT else None

    def confirm(self, query: Query, seconds: float) -> Answer:
        return self._timed(seconds, lambda s: self.session.prove(query, s, self.turn))

    def _timed(self, seconds: float, question: Callable[[float], Answer]) -> Answer:
        left = self.budget - self.spent - self.forfeited
        if left <= 0.002:
            raise OutOfTimeError
        answer = question(min(seconds, left))
        self.spent += answer.seconds
        self.asked += 1
        self.declined += answer.said is Said.UNSUPPORTED
        if answer.said is Said.TIMEOUT and seconds >= left:
            raise OutOfTimeError
        if answer.said in (Said.ERROR, Said.UNSUPPORTED) and (
            self.trouble is None or self.trouble.said is Said.UNSUPPORTED
        ):
            self.trouble = answer
        return answer
