"""Which queries a subgoal about sets gets, and in which order."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from bridge.formula.build import is_trivial
from bridge.formula.operators import Op
from bridge.formula.profile import profile
from bridge.formula.tree import is_op
from bridge.kernel.rules import Typing
from bridge.search.goal_splitting import goal_parts
from bridge.search.hypothesis_selection import relevant
from bridge.search.induction import inductions
from bridge.search.lemma_instances import arrow_lemmas, triggers_lemmas
from bridge.search.sets.choice import by_choice
from bridge.search.sets.comprehensions import by_counting, with_memberships_opened
from bridge.search.sets.finiteness import Unbounded, is_unbounded
from bridge.search.sets.precedents import ByPrecedent
from bridge.search.sets.recurrences import recurrence_instances
from bridge.search.sets.set_valued_functions import (
    by_typing_alone,
    conditional_cases,
    override_cases,
    without_aliases,
)
from bridge.search.sets.sums import by_inclusions
from bridge.search.sets.time_slices import Sliced
from bridge.search.sets.witnesses import guesses, with_empty_sets, without_guess
from bridge.search.subgoal import Declarations, Outline, Subgoal, is_local, refined, subgoals
from bridge.search.tactics import AllOf, AnyOf, Ask, Hunt, Later, Tactic

_LARGE = 800  # Terms.
_MANY = 300  # Hypotheses. So many take long to translate, and seldom help in the first round.


def set_theory(subgoal: Subgoal, declarations: Declarations, complete: bool) -> Iterator[Tactic]:
    yield from (_briefly(each, declarations) for each in by_typing_alone(subgoal))
    outline = without_aliases(subgoal)
    for step in (
        conditional_cases,
        goal_parts,
        by_choice,
        with_memberships_opened,
        override_cases,
        with_empty_sets,
    ):
        outline = refined(outline, step)
    if complete and not all(map(is_unbounded, subgoals(outline))):
        # Writing a large model out for small sets is slow, so proofs get one more round first.
        large = sum(profile(term).size for term in subgoal.terms) > _LARGE
        yield Later(lambda: Hunt(subgoal, [1, 2, 3, 5, 8]), skipped=2 if large else 1)

    def attack(part: Subgoal) -> Tactic:
        tactic = ByPrecedent(part, partial(_ask, declarations), _part(part, declarations))
        tactic.open_goal = without_guess(part.goal)
        return Unbounded(tactic, part.goal) if is_unbounded(part) else tactic

    yield AllOf(outline, attack)
    yield from (_briefly(each, declarations) for each in inductions(subgoal))


def _part(part: Subgoal, declarations: Declarations) -> Iterator[Tactic]:
    yield from by_counting(part, lambda each: AnyOf(set_theory(each, declarations, False)))
    yield from by_inclusions(part, lambda each: AnyOf(_queries(each, declarations)))
    yield from _queries(part, declarations)
    yield from (_briefly(each, declarations) for each in guesses(part))


def _briefly(outline: Outline, declarations: Declarations) -> Tactic:
    """One guess among many gets only the first few queries."""

    def attack(part: Subgoal) -> Tactic:
        return AnyOf(islice(_queries(part, declarations, is_guess=True), 3))

    return AllOf(refined(outline, goal_parts), attack, is_guess=True)


def _queries(part: Subgoal, declarations: Declarations, is_guess: bool = False) -> Iterator[Tactic]:
    """Lemmas on sizes swell a query, so they wait unless the goal or the event speaks of sizes."""
    if is_trivial(part.goal):
        yield AllOf(part.apply(Typing()), lambda _: AnyOf([]))
    if instances := recurrence_instances(part):
        part = part.knowing(instances)
        ground = (h for h in part.hypotheses if is_local(h) and not is_op(h.predicate, Op.FORALL))
        yield Sliced(replace(part, hypotheses=tuple(ground)), declarations, lemmas=False)
    local = replace(part, hypotheses=tuple(filter(is_local, part.hypotheses)))
    declarations |= local.declarations
    measures = any(map(triggers_lemmas, local.terms))
    plain = tuple(h for h in part.hypotheses if measures or not triggers_lemmas(h.predicate))
    for choice in chain(relevant(replace(part, hypotheses=plain)), [part]):
        both = _both_translations(choice, declarations, measures, is_guess)
        yield from [Later(partial(AnyOf, both))] if len(choice.hypotheses) > _MANY else both
    if any(map(triggers_lemmas, part.terms)):
        yield Later(lambda: Sliced(part, declarations, lemmas=not measures))


def _both_translations(
    part: Subgoal, declarations: Declarations, lemmas: bool, is_guess: bool
) -> Iterator[Tactic]:
    """Where the first has a model, a hypothesis is most likely missing, so the second can wait."""
    yield (first := Sliced(part, declarations, lemmas=lemmas, is_long_shot=is_guess))
    second = partial(_by_handles, part, declarations, lemmas)
    yield Later(second) if first.satisfiable else second()


def _by_handles(part: Subgoal, declarations: Declarations, lemmas: bool = True) -> Ask:
    known = part.knowing(arrow_lemmas(part))
    return Sliced(known, declarations.by_handles, lemmas=lemmas, is_long_shot=True)


def _ask(declarations: Declarations, part: Subgoal, handles: bool) -> Ask:
    return _by_handles(part, declarations) if handles else Sliced(part, declarations)
