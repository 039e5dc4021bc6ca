"""A solver cannot make up sets, so the search offers some: as witnesses, and as instances."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import islice

from bridge.formula.build import compute, conjunction, conjuncts, holds, whole
from bridge.formula.operators import ARROWS, Op
from bridge.formula.substitution import substitute
from bridge.formula.tree import Apply, Binder, Name, Term, free_names, is_op
from bridge.formula.types import Power, Type, member_type, relation
from bridge.kernel.facts import Derivation
from bridge.kernel.rules import Cut, Witness
from bridge.obligations.obligation import Hypothesis
from bridge.search.goal_splitting import conjuncts_apart, unbound
from bridge.search.lemma_instances import lemma
from bridge.search.subgoal import Outline, Subgoal, derivation, instance_of, is_local, refined

_MOST_CANDIDATES = 12


def with_empty_sets(subgoal: Subgoal) -> Outline:
    """∅ often settles a question, and costs nothing to try."""
    subgoal = subgoal.knowing(_at_empty_set(subgoal))
    match subgoal.goal:
        case Binder(Op.EXISTS, names) if all(isinstance(name.type, Power) for name in names):
            return subgoal.apply(Witness(tuple(_empty(name.type) for name in names), kept=True))
    return subgoal


def without_guess(goal: Term) -> Term:
    """The goal as it was before `with_empty_sets`."""
    match goal:
        case Apply(Op.OR, (guess, Binder(Op.EXISTS, names, (body,)) as claim)):
            empties = {name.text: _empty(name.type) for name in names}
            return claim if guess == substitute(body, empties) else goal
    return goal


def _at_empty_set(subgoal: Subgoal) -> Iterator[Hypothesis]:
    for hypothesis in subgoal.hypotheses:
        if of := _ranges_over_sets(hypothesis.predicate):
            yield _instance_at_empty_set(hypothesis, derivation(hypothesis), of)
    match subgoal.goal:
        case Apply(Op.NE, (Term(type=Power(Power() as of)) as sets, Apply(Op.EMPTY))):
            yield from lemma("inhabited", x=_empty(of), A=sets)


@lru_cache(maxsize=10_000)
def _instance_at_empty_set(hypothesis: Hypothesis, _key: Derivation, of: Type) -> Hypothesis:
    """Equal facts may be derived differently, so the derivation is part of the cache's key."""
    return instance_of(hypothesis, [_empty(of)])


def _ranges_over_sets(predicate: Term) -> Type | None:
    match predicate:
        case Binder(Op.FORALL, (Name(type=Power() as of),)):
            return of
    return None


def _is_second_order(predicate: Term) -> bool:
    """Whether it is about any set at all, and not about the members of a given family."""
    if not (isinstance(predicate, Binder) and _ranges_over_sets(predicate)):
        return False
    body = predicate.args[0]
    return not any(
        is_op(fact, Op.IN)
        and fact.parts[0] in predicate.names
        and not is_op(fact.parts[1], Op.POWERSET, Op.POWERSET1, *ARROWS)
        for fact in (conjuncts(body.parts[0]) if is_op(body, Op.IMPLIES) else ())
    )


def _empty(of: Type) -> Term:
    return Apply(Op.EMPTY, type=of)


def guesses(subgoal: Subgoal) -> Iterator[Outline]:
    """Each tries one set: for the goal's ∃ or `≠ ∅`, or for a hypothesis about all sets."""
    return islice(_guesses(subgoal), _MOST_CANDIDATES)


def _guesses(subgoal: Subgoal) -> Iterator[Outline]:
    match goal := without_guess(subgoal.goal):
        case Binder(Op.EXISTS, (Name(type=Power() as of),)):
            for value in _candidates(subgoal, of):
                yield _witnessed(subgoal, goal, value)
        case Apply(Op.NE, (Term(type=Power(Power() as of)) as sets, Apply(Op.EMPTY))):
            for value in _candidates(subgoal, of):
                yield subgoal.knowing(lemma("inhabited", x=value, A=sets))
    general = [h for h in reversed(subgoal.hypotheses) if _is_second_order(h.predicate)]
    plain = replace(subgoal, hypotheses=tuple(h for h in subgoal.hypotheses if h not in general))
    near = free_names([goal, *(h.predicate for h in subgoal.hypotheses if is_local(h))])
    for offer in (_largest_fitting, _plain_candidates):
        for hypothesis in (h for h in general if h.predicate.mentions(near)):
            for value in offer(subgoal, hypothesis.predicate):
                yield _using(plain, instance_of(hypothesis, [value], local=True))


def _using(subgoal: Subgoal, instance: Hypothesis) -> Outline:
    """The instance's premise is shown apart, where the instance itself would only be in the way."""
    if not is_op(instance.predicate, Op.IMPLIES):
        return subgoal.knowing([instance])
    cut = subgoal.apply(Cut(instance.predicate.parts[0]))
    shown, rest = cut.premises
    return replace(cut, premises=(shown, refined(rest, lambda each: each.knowing([instance]))))


def _witnessed(subgoal: Subgoal, claim: Term, value: Term) -> Outline:
    if subgoal.goal is claim:
        return subgoal.apply(Witness((value,)))
    cut = subgoal.apply(Cut(claim))

    def shown(part: Subgoal) -> Outline:
        return part.apply(Witness((value,))) if part.goal == claim else part

    return refined(refined(cut, conjuncts_apart), shown)


def _largest_fitting(subgoal: Subgoal, axiom: Term) -> Iterator[Term]:
    """An axiom `∀s·… ⇒ t ⊆ s` makes t the least set of its kind, as a closure is.

    To show G(t), take for s the members e of t with G({e}), at one place where t stands in G.
    """
    assert isinstance(axiom, Binder)
    match axiom.args[0]:
        case Apply(Op.IMPLIES, (_, Apply(Op.SUBSET, (Name() as least, bound)))) if (
            bound in axiom.names
        ):
            e = Name(f"e∀{subgoal.fixed}", type=member_type(least.type))
            for fitting in _one_replaced(
                subgoal.goal, least, Apply(Op.LISTED, (e,), type=least.type)
            ):
                condition = conjunction([holds(Op.IN, e, least), fitting])
                yield Binder(Op.SET_OF, (e,), (condition, e), type=least.type)


def _one_replaced(term: Term, old: Name, new: Term) -> Iterator[Term]:
    if term == old:
        yield new
    elif isinstance(term, Apply):
        for at in reversed(range(len(term.args))):
            for changed in _one_replaced(term.args[at], old, new):
                yield Apply(
                    term.op, (*term.args[:at], changed, *term.args[at + 1 :]), type=term.type
                )


def _plain_candidates(subgoal: Subgoal, axiom: Term) -> Iterator[Term]:
    assert isinstance(axiom, Binder)
    return _candidates(subgoal, axiom.names[0].type)


def _candidates(subgoal: Subgoal, of: Type) -> Iterator[Term]:
    """The sets that the goal and its neighbours speak of, their complements and their images."""
    near = [subgoal.goal, *(h.predicate for h in reversed(subgoal.hypotheses) if is_local(h))]
    sets = [t for t in dict.fromkeys(unbound(*near)) if isinstance(t.type, Power) and t.free]
    fitting = [each for each in sets if each.type == of]
    found = [*fitting, *_arrows(subgoal.goal, of)]
    names = [each for each in fitting if isinstance(each, Name)]
    found += [compute(Op.MINUS, whole(member_type(of)), each) for each in names]
    for members in (each for each in sets if isinstance(each, Name)):
        wanted = relation(member_type(members.type), member_type(of))
        found += [Apply(Op.IMAGE, (r, members), type=of) for r in sets if r.type == wanted]
    return iter(dict.fromkeys([*found, whole(member_type(of))]))


def _arrows(goal: Term, of: Type) -> Iterator[Term]:
    """For `A ↔ B` and its kin: all the pairs, and the identity."""
    for arrow in (
        each for each in unbound(goal) if is_op(each, *ARROWS) and each.type == Power(of)
    ):
        yield Apply(Op.PRODUCT, arrow.parts, type=of)
        if arrow.parts[0].type == arrow.parts[1].type:
            yield Apply(Op.KEEP_DOM, (arrow.parts[0], Apply(Op.ID, type=of)), type=of)
