"""Which tactics an obligation gets, and in which order."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from operator import or_

from bridge.formula.build import conjuncts
from bridge.obligations.obligation import Obligation
from bridge.provers.shaping import facts, goal_parts, relevant
from bridge.provers.tactics import AllOf, AnyOf, Ask, Guided, Hunt, HuntPinned, Later, Tactic
from bridge.smt import flows
from bridge.smt.query import needs_of
from bridge.smt.script import Needs
from bridge.smt.sequent import Sequent, Shape


def plan(obligation: Obligation) -> Tactic:
    if obligation.flow:
        return AnyOf(_flow(obligation))
    return _sequent(Sequent(obligation.hypotheses, obligation.goal))


def plain_plan(obligation: Obligation) -> Tactic:
    """For a solver that starts anew for each query: the exported script, and then its values."""
    sequent = flows.whole_question(obligation)
    return Ask(sequent, sequent.shape, complete=True)


def _sequent(whole: Sequent, complete: bool = True) -> Tactic:
    sequent = replace(whole, hypotheses=facts(whole.hypotheses))
    if whole.shape.scalar:
        return AnyOf(_arithmetic(sequent, whole.shape, complete))
    return AnyOf(_set_theory(sequent, whole.shape, complete))


def _needs(sequent: Sequent, shape: Shape) -> Needs:
    return reduce(or_, (needs_of(term, shape) for term in sequent.terms))


def _without_quantifiers(sequent: Sequent, shape: Shape) -> Sequent:
    plain = (h for h in sequent.hypotheses if Needs.QUANTIFIERS not in needs_of(h.predicate, shape))
    return replace(sequent, hypotheses=tuple(plain))


def _arithmetic(sequent: Sequent, shape: Shape, complete: bool) -> Iterator[Tactic]:
    needs = _needs(sequent, shape)
    if needs & (Needs.NONLINEAR | Needs.QUANTIFIERS):
        yield Ask(_without_quantifiers(sequent, shape), shape, opaque=True)
        yield AllOf(AnyOf(_arithmetic_part(part, shape, complete)) for part in goal_parts(sequent))
    else:
        yield Ask(sequent, shape, complete=complete)
    if complete and Needs.NONLINEAR in needs:
        yield Later(lambda: HuntPinned(sequent))
    if complete:
        yield Later(lambda: Hunt(sequent, [2, 6] if Needs.FUNCTIONS in needs else [2]))


def _arithmetic_part(part: Sequent, shape: Shape, complete: bool) -> Iterator[Tactic]:
    needs = _needs(part, shape)
    if Needs.NONLINEAR in needs:
        yield Ask(_without_quantifiers(part, shape), shape, opaque=True)
        yield Guided(part, shape)
    yield Ask(part, shape, complete=complete)
    yield Later(lambda: AnyOf(Ask(fewer, shape) for fewer in relevant(part)))


def _set_theory(sequent: Sequent, shape: Shape, complete: bool) -> Iterator[Tactic]:
    yield AllOf(AnyOf(_set_part(part, shape)) for part in goal_parts(sequent))
    if complete:
        yield Later(lambda: Hunt(sequent, [1, 2, 4, 8]))


def _set_part(part: Sequent, shape: Shape) -> Iterator[Tactic]:
    yield from (Ask(fewer, shape) for fewer in relevant(part))
    yield Ask(part, shape)


def _flow(obligation: Obligation) -> Iterator[Tactic]:
    flow = obligation.flow
    assert flow
    solved = len(flows.solutions(flow)) == len(flow.motions)
    yield AllOf(
        AnyOf(_flow_part(replace(obligation, goal=part), solved))
        for part in conjuncts(obligation.goal)
    )
    if not solved:
        yield Hunt(flows.at_once(obligation), [2])


def _flow_part(part: Obligation, solved: bool) -> Iterator[Tactic]:
    assert part.flow
    yield _sequent(flows.by_solution(part), complete=solved)
    if solved and flows.ends_suffice(part.flow):
        yield Later(lambda: _sequent(flows.by_invariance(part, part.goal), complete=False))
        return
    yield _sequent(flows.by_invariance(part, part.goal), complete=False)
    yield _sequent(flows.by_solution(part, samples=3), complete=solved)
    always = flows.by_solution(part, always=True)
    yield Ask(always, always.shape, complete=solved)
