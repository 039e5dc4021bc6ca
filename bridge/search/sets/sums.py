"""A variant is often a sum of sizes. It decreases if no set grows, and one of them shrinks."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from bridge.formula.build import conjunction, disjunction, holds
from bridge.formula.operators import Op
from bridge.formula.tree import Term, is_op
from bridge.kernel.rules import Cut
from bridge.search.goal_splitting import goal_parts
from bridge.search.lemma_instances import lemma
from bridge.search.subgoal import Outline, Subgoal, facts, is_local, refined
from bridge.search.tactics import AllOf, Ask, Tactic


def by_inclusions(subgoal: Subgoal, prove: Callable[[Subgoal], Tactic]) -> Iterator[Tactic]:
    """For `card(A) + card(B) < card(C) + card(D)`: compares A with C, and B with D."""
    if not (pairs := _changed_sets(subgoal.goal)):
        return
    claims = [holds(Op.SUBSET, new, old) for new, old in pairs]
    claims += [holds(Op.FINITE, old) for _, old in pairs]
    if is_op(subgoal.goal, Op.LT):
        claims.append(disjunction(holds(Op.NOT_SUBSET, old, new) for new, old in pairs))
    cut = subgoal.apply(Cut(conjunction(claims)))
    shown, rest = cut.premises
    assert isinstance(rest, Subgoal)
    sizes = [fact for new, old in pairs for fact in lemma("card_proper", A=new, B=old)]
    rest = replace(rest, hypotheses=(*facts(list(filter(is_local, rest.hypotheses))), *sizes))
    outline: Outline = replace(cut, premises=(refined(shown, goal_parts), rest))

    def attack(part: Subgoal) -> Tactic:
        return Ask(part, subgoal.declarations, lemmas=False) if part is rest else prove(part)

    yield AllOf(outline, attack, is_guess=True)


def _changed_sets(goal: Term) -> list[tuple[Term, Term]]:
    """The sets whose sizes are all that the two sums differ in."""
    if not is_op(goal, Op.LT, Op.LE):
        return []
    left, right = (list(_addends(side)) for side in goal.parts)
    if len(left) != len(right) or len(left) == 1:
        return []
    changed = [(a, b) for a, b in zip(left, right, strict=True) if a != b]
    pairs = [
        (a.parts[0], b.parts[0]) for a, b in changed if is_op(a, Op.CARD) and is_op(b, Op.CARD)
    ]
    comparable = len(pairs) == len(changed) and all(a.type == b.type for a, b in pairs)
    return pairs if comparable else []


def _addends(term: Term) -> Iterator[Term]:
    if is_op(term, Op.ADD):
        yield from (addend for part in term.parts for addend in _addends(part))
    else:
        yield term
