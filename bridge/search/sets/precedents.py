"""Like goals recur from event to event, so the facts that closed one are tried first for the next.

Solvers learn from each other in the same way, since they share their precedents.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from bridge.formula.tree import Term
from bridge.kernel.smt.query import AskSolver
from bridge.kernel.theorem import Proof
from bridge.search.run import Run
from bridge.search.subgoal import Subgoal, derivation, is_local
from bridge.search.tactics import AnyOf, Tactic


@dataclass(frozen=True)
class _Precedent:
    used: frozenset[Term] = frozenset()
    handles: bool = False


class ByPrecedent(AnyOf):
    """Two goals are alike if they have the same names. A precedent only adds one query.

    `ask` makes that query, from some of the hypotheses and whether to translate with handles.
    """

    def __init__(
        self,
        subgoal: Subgoal,
        ask: Callable[[Subgoal, bool], Tactic],
        alternatives: Iterable[Tactic],
    ) -> None:
        super().__init__(alternatives)
        self.subgoal, self.ask = subgoal, ask
        self.names = frozenset(subgoal.goal.free)
        self.followed = _Precedent()

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        precedent = run.precedents.get(self.names, self.followed)
        if precedent != self.followed:
            self.followed = precedent
            known = self.subgoal.hypotheses
            chosen = tuple([h for h in known if is_local(h) or h.predicate in precedent.used])
            self.open.insert(
                0, self.ask(replace(self.subgoal, hypotheses=chosen), precedent.handles)
            )
        asked = run.asked
        yield from super().advance(run, seconds)
        if self.proof and (run.turn or run.asked > asked + 1):
            self._note(run, self.proof)

    def _note(self, run: Run, proof: Proof) -> None:
        if isinstance(proof.rule, AskSolver):
            cited = set(proof.cites)
            used = {h.predicate for h in self.subgoal.hypotheses if derivation(h) in cited}
            earlier = run.precedents.get(self.names, self.followed).used
            run.precedents[self.names] = _Precedent(earlier | used, proof.rule.encoding.handles)
