"""Rewrites around functions whose values are sets, which solvers find hard to compare."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from bridge.formula.build import equal, is_lambda
from bridge.formula.operators import ARROWS, Op
from bridge.formula.tree import Apply, Name, Term
from bridge.formula.types import BOOL, Power
from bridge.kernel.facts import Rewritten, rewritten
from bridge.kernel.rules import ApplyOverride, Cases, Cut, Rewrite
from bridge.obligations.obligation import Hypothesis
from bridge.search.goal_splitting import unbound
from bridge.search.subgoal import Fact, Outline, Subgoal, derivation, is_local, refined


def without_aliases(subgoal: Subgoal, start: int = 0) -> Outline:
    """Where a guard only names a set, as `s = f(x)` or `g = f <+ …` do, puts its value in.

    So too for a function `F = λx·… ∣ (λt·…)`, whose typing then says nothing more.
    """
    for at, alias in enumerate(subgoal.hypotheses[start:], start):
        match alias.predicate:
            case Apply(Op.EQ, (Name(text, type=Power()), Apply(Op.AT | Op.OVERRIDE) as value)):
                if is_local(alias) and text not in value.free:
                    return _substituted(subgoal, at, text)
            case Apply(_, (Name(text), _)) if _defines_curried(alias.predicate):
                others = [h for h in subgoal.hypotheses if not _is_typing(h.predicate, text)]
                return _substituted(
                    replace(subgoal, hypotheses=tuple(others)), others.index(alias), text
                )
    return subgoal


def by_typing_alone(subgoal: Subgoal) -> Iterator[Subgoal]:
    """Without the definitions of such functions, since what they map where is often enough."""
    kept = tuple([h for h in subgoal.hypotheses if not _defines_curried(h.predicate)])
    if len(kept) < len(subgoal.hypotheses):
        yield replace(subgoal, hypotheses=kept)


@lru_cache(maxsize=50_000)
def _defines_curried(fact: Term) -> bool:
    match fact:
        case Apply(Op.EQ, (Name(text), value)) if is_lambda(value) and text not in value.free:
            return isinstance(value.parts[1].parts[1].type, Power)
    return False


def _is_typing(fact: Term, text: str) -> bool:
    match fact:
        case Apply(Op.IN, (Name() as name, Apply(op))):
            return name.text == text and op in ARROWS
    return False


def _substituted(subgoal: Subgoal, at: int, text: str) -> Outline:
    alias = subgoal.hypotheses[at]

    def changed(old: Hypothesis) -> Hypothesis:
        if text not in old.predicate.free:
            return old
        derived = Rewritten(derivation(old), derivation(alias))
        return Fact.of(old, rewritten(old.predicate, alias.predicate), derived)

    known = tuple(map(changed, subgoal.hypotheses))
    step = subgoal.apply(Rewrite(), alias)
    return refined(step, lambda rest: without_aliases(replace(rest, hypotheses=known), at + 1))


def override_cases(subgoal: Subgoal, splits: int = 2) -> Outline:
    """A goal about `(f <+ {a ↦ s})(x)` is one about `s` if `x = a`, and else one about `f(x)`."""
    use = next(filter(_is_overridden, unbound(subgoal.goal)), None) if splits else None
    if use is None:
        return subgoal

    def settled(case: Subgoal) -> Outline:
        if case.goal is not subgoal.goal:  # That the case is well defined.
            return case
        step = case.apply(ApplyOverride(use), case.hypotheses[-1])
        return refined(step, lambda rest: override_cases(rest, splits - 1))

    key = use.parts[0].parts[1].parts[0].parts[0]
    return refined(subgoal.apply(Cases(equal(use.parts[1], key))), settled)


def _is_overridden(term: Term) -> bool:
    match term:
        case Apply(Op.AT, (Apply(Op.OVERRIDE, (_, Apply(Op.LISTED, (Apply(Op.PAIR),)))), _)):
            return isinstance(term.type, Power)
    return False


def conditional_cases(subgoal: Subgoal, splits: int = 3) -> Outline:
    """`{TRUE ↦ A, FALSE ↦ B}(c)` is how Event-B says if-then-else, so each branch is a case."""
    use = next(filter(_is_conditional, unbound(subgoal.goal)), None) if splits else None
    if use is None:
        return subgoal
    (key, first), (_, second) = (pair.parts for pair in use.parts[0].parts)
    step = subgoal.apply(Cases(equal(use.parts[1], key)))

    def taking(case: Outline, value: Term) -> Outline:
        assert isinstance(case, Subgoal)
        cut = case.apply(Cut(equal(use, value)))
        shown, rest = cut.premises
        assert isinstance(rest, Subgoal)
        rewritten = refined(
            rest.apply(Rewrite(), rest.hypotheses[-1]),
            lambda each: conditional_cases(replace(each, hypotheses=case.hypotheses), splits - 1),
        )
        return replace(cut, premises=(shown, rewritten))

    defined, yes, no = step.premises
    return replace(step, premises=(defined, taking(yes, first), taking(no, second)))


def _is_conditional(term: Term) -> bool:
    match term:
        case Apply(Op.AT, (Apply(Op.LISTED, (Apply(Op.PAIR), Apply(Op.PAIR))), condition)):
            return condition.type is BOOL and isinstance(term.type, Power) and bool(term.free)
    return False
