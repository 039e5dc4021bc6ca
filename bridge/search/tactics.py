"""The steps of a proof search. Each is tried in rounds, with more time in every round.

A tactic yields after each query, so that solvers can take turns. What it finds is only a proposal
for the kernel.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from bridge.formula.tree import Term
from bridge.kernel.theorem import Proof
from bridge.search.counterexample_search import hunt
from bridge.search.queries import Leaf
from bridge.search.run import Run
from bridge.search.subgoal import Declarations, Outline, Subgoal, completed, subgoals
from bridge.solvers.session import Said

FIRST_ROUND = 0.1  # Seconds for each query; every round allows three times as much.


class Tactic(ABC):
    proof: Proof | None = None
    exhausted = False
    open_goal: Term | None = None  # The part of its goal that it is stuck on.

    @property
    def is_open(self) -> bool:
        return self.proof is None and not self.exhausted

    @abstractmethod
    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        """One round, with about this much time for each query."""

    def rounds(self, run: Run, seconds: float) -> Iterator[None]:
        while self.is_open:
            yield from self.advance(run, seconds)
            run.turn += 1
            seconds *= 3


class AnyOf(Tactic):
    """Later alternatives are made only once the earlier ones have had a round."""

    def __init__(self, alternatives: Iterable[Tactic]) -> None:
        self.untried = iter(alternatives)
        self.open: list[Tactic] = []

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        earlier, self.open = self.open, []
        for tactics in (earlier, self.untried):
            for tactic in tactics:
                try:
                    yield from tactic.advance(run, seconds)
                finally:
                    self.open_goal = tactic.open_goal or self.open_goal
                if tactic.proof:
                    self.proof = tactic.proof
                    return
                self.open += [tactic] * tactic.is_open
        self.exhausted = not self.open


class AllOf(Tactic):
    """Completes an outline, with a tactic for each of its subgoals."""

    def __init__(
        self, outline: Outline, tactic_for: Callable[[Subgoal], Tactic], is_guess: bool = False
    ) -> None:
        self.outline, self.is_guess = outline, is_guess  # A guess's subgoals tell a user nothing.
        self.parts = [(each.goal, tactic_for(each)) for each in subgoals(outline)]

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        try:
            for _, part in self.parts:
                if part.is_open:
                    yield from part.advance(run, seconds)
                if part.exhausted:
                    self.exhausted = True
                    return
                if self.is_guess and not part.proof:
                    return
        finally:
            stuck = (part.open_goal or goal for goal, part in self.parts if not part.proof)
            self.open_goal = None if self.is_guess else next(stuck, None)
        if len(proofs := [part.proof for _, part in self.parts if part.proof]) == len(self.parts):
            self.proof = completed(self.outline, iter(proofs))


@dataclass
class Ask(Tactic):
    """The subgoal as it stands. With `complete`, a `sat` is worth a look for a counterexample."""

    subgoal: Subgoal
    declarations: Declarations
    opaque: bool = False
    complete: bool = False
    lemmas: bool = True
    satisfiable: bool = False

    @cached_property
    def leaf(self) -> Leaf:
        return Leaf.of(self.subgoal, self.declarations, self.opaque, self.lemmas)

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        query = self.leaf.query
        satisfiable = run.shared.setdefault(Said.SAT, set())
        if not self.complete and (query.digest, query.encoding) in satisfiable:
            self.exhausted = self.satisfiable = True  # Another solver found a model of it.
            return
        answer = run.scouted(self.leaf, seconds)
        if answer is None or (answer.said is Said.SAT and self.complete):
            answer = run.prove(self.leaf, seconds)
        if answer.said is Said.SAT:
            satisfiable.add((query.digest, query.encoding))
            self.satisfiable = True
        said = answer.said
        if said is Said.UNSAT:
            self.proof = self.leaf.proof(answer.core)
        elif said is Said.SAT and self.complete:
            run.satisfied = query
            hunted = hunt(run, self.subgoal, 4 * seconds, scope=2)
            said = Said.TIMEOUT if hunted is Said.TIMEOUT else said
        self.exhausted = said not in (Said.UNSAT, Said.TIMEOUT)
        yield


@dataclass
class Hunt(Tactic):
    """Looks for a counterexample in growing scopes. It proves nothing."""

    subgoal: Subgoal
    scopes: list[int]

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        while self.scopes:
            said = hunt(run, self.subgoal, seconds, self.scopes[0])
            yield
            if said is Said.TIMEOUT:
                return
            del self.scopes[: 1 if said in (Said.SAT, Said.UNSAT) else None]
        self.exhausted = True


@dataclass
class Later(Tactic):
    """Sits out the first rounds, and then gets a share of each round's time."""

    make: Callable[[], Tactic]
    skipped: int = 1
    share: float = 1 / 2

    @cached_property
    def tactic(self) -> Tactic:
        return self.make()

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        if run.turn >= self.skipped:
            yield from self.tactic.advance(run, seconds * self.share)
            self.proof, self.exhausted = self.tactic.proof, self.tactic.exhausted
