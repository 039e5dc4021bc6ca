"""The steps of a proof search. Each is tried in rounds, with more time in every round.

A tactic yields after each query, so that solvers can take turns. Only `unsat`, for a query that
implies its sequent, makes a tactic proved.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property

from bridge.obligations.obligation import Hypothesis
from bridge.provers.hunting import hunt, with_constants_pinned
from bridge.provers.run import Run
from bridge.provers.session import Said
from bridge.smt.query import needs_of, proof_script
from bridge.smt.script import Needs, Script
from bridge.smt.sequent import Sequent, Shape, profile


class Progress(Enum):
    OPEN = auto()
    PROVED = auto()
    EXHAUSTED = auto()


class Tactic(ABC):
    progress = Progress.OPEN

    @abstractmethod
    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        """One round, with about this much time for each query."""

    def _heard(self, said: Said) -> None:
        if said is not Said.TIMEOUT:
            self.progress = Progress.PROVED if said is Said.UNSAT else Progress.EXHAUSTED


class AnyOf(Tactic):
    """Later alternatives are made only once the earlier ones have had a round."""

    def __init__(self, alternatives: Iterable[Tactic]) -> None:
        self.untried = iter(alternatives)
        self.open: list[Tactic] = []

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        earlier, self.open = self.open, []
        for tactics in (earlier, self.untried):
            for tactic in tactics:
                yield from tactic.advance(run, seconds)
                if tactic.progress is Progress.PROVED:
                    self.progress = Progress.PROVED
                    return
                self.open += [tactic] if tactic.progress is Progress.OPEN else []
        self.progress = Progress.OPEN if self.open else Progress.EXHAUSTED


class AllOf(Tactic):
    def __init__(self, parts: Iterable[Tactic]) -> None:
        self.open = list(parts)

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        for part in self.open:
            yield from part.advance(run, seconds)
            if part.progress is Progress.EXHAUSTED:
                self.progress = Progress.EXHAUSTED
                return
        self.open = [part for part in self.open if part.progress is not Progress.PROVED]
        self.progress = Progress.OPEN if self.open else Progress.PROVED


@dataclass
class Ask(Tactic):
    """The sequent as it stands. With `complete`, a `sat` is worth a look for a counterexample."""

    sequent: Sequent
    shape: Shape
    opaque: bool = False
    complete: bool = False

    @cached_property
    def script(self) -> Script:
        return proof_script(self.sequent, self.shape, self.opaque)

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        said = run.ask(self.script, seconds).said
        if said is Said.SAT and self.complete:
            hunted = hunt(run, self.sequent, 4 * seconds, scope=2)
            said = Said.TIMEOUT if hunted is Said.TIMEOUT else said
        self._heard(said)
        yield


@dataclass
class Hunt(Tactic):
    """Looks for a counterexample in growing scopes. It proves nothing."""

    sequent: Sequent
    scopes: list[int]

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        while self.scopes:
            said = hunt(run, self.sequent, seconds, self.scopes[0])
            yield
            if said is Said.TIMEOUT:
                return
            del self.scopes[: 1 if said in (Said.SAT, Said.UNSAT) else None]
        self.progress = Progress.EXHAUSTED


@dataclass
class HuntPinned(Tactic):
    """Looks for a counterexample with the constants fixed, to other values each time."""

    sequent: Sequent
    seed: int = 0

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        for _ in range(2):
            self.seed += 1
            hunt(run, with_constants_pinned(run, self.sequent, self.seed), seconds, scope=2)
            yield
        self.progress = Progress.OPEN if self.seed < 8 else Progress.EXHAUSTED


@dataclass
class Later(Tactic):
    """Sits out the first rounds, unless there is nothing else to do."""

    make: Callable[[], Tactic]
    rounds: int = 1

    @cached_property
    def tactic(self) -> Tactic:
        return self.make()

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        if run.turn >= self.rounds:
            yield from self.tactic.advance(run, seconds / 2)
            self.progress = self.tactic.progress


@dataclass
class Guided(Tactic):
    """Starts from the linear hypotheses, and adds a nonlinear one only when a model violates it.

    Nonlinear solving is erratic, and a hypothesis too many is often what defeats it.
    """

    sequent: Sequent
    shape: Shape
    shunned: list[Hypothesis] = field(default_factory=list)  # Those that led to a time-out.

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        hard = Needs.NONLINEAR | Needs.QUANTIFIERS
        known = self.sequent.hypotheses
        linear = [h for h in known if not needs_of(h.predicate, self.shape) & hard]
        spare = [h for h in known if Needs.QUANTIFIERS not in needs_of(h.predicate, self.shape)]
        spare = [h for h in spare if h not in linear]
        added: list[Hypothesis] = []
        options: list[list[Hypothesis]] = []  # For each added one, those that could replace it.
        setbacks = 0
        while setbacks < 3:
            watched = [h for h in spare if h not in added]
            chosen = replace(self.sequent, hypotheses=(*linear, *added))
            script = proof_script(chosen, self.shape, watched=[h.predicate for h in watched])
            answer = run.ask(script, seconds, [f"watched.{n}" for n in range(len(watched))])
            yield
            if answer.said is Said.SAT:
                violated = [
                    h for n, h in enumerate(watched) if answer.values.get(f"watched.{n}") != "true"
                ]
                if not violated:
                    hunt(run, self.sequent, 4 * seconds, 2, chosen.hypotheses)
                    self.progress = Progress.EXHAUSTED
                    return
                options.append(sorted(violated, key=lambda h: self._cost(h, added)))
            elif answer.said is Said.TIMEOUT and added:
                setbacks += 1
                self.shunned.append(added.pop())
                while options and not options[-1]:
                    options.pop()
                    del added[-1:]
            else:
                self._heard(answer.said)
                return
            if not options:
                return
            added.append(options[-1].pop(0))

    def _cost(self, hypothesis: Hypothesis, added: list[Hypothesis]) -> tuple[float, ...]:
        """Best is one that brings few new names, and shares many with the goal."""
        goal, names = self.sequent.goal.free.keys(), hypothesis.predicate.free.keys()
        present = {*goal, *(name for h in added for name in h.predicate.free)}
        likeness = len(names & goal) / len(names | goal or [0])
        new = len(names - present)
        return (
            self.shunned.count(hypothesis),
            new - 4 * likeness,
            profile(hypothesis.predicate).size,
        )
