"""Constructors for typed terms, and the shapes that several stages look for."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache

from bridge.formula.operators import WHOLE_TYPES, Op
from bridge.formula.tree import Apply, Binder, Name, Number, Term, is_op
from bridge.formula.types import BOOL, INT, PREDICATE, REAL, Given, Power, Product, Type

TOP = Apply(Op.TOP, type=PREDICATE)
BOTTOM = Apply(Op.BOTTOM, type=PREDICATE)
NATURALS = Apply(Op.NATURALS, type=Power(INT))


def number(value: int | Fraction, of: Type = REAL) -> Number:
    return Number(Fraction(value), type=of)


def holds(op: Op, *args: Term) -> Term:
    return Apply(op, args, type=PREDICATE)


def compute(op: Op, *args: Term) -> Term:
    """An operator whose result has the type of its first argument."""
    return Apply(op, args, type=args[0].type)


def equal(left: Term, right: Term) -> Term:
    return holds(Op.EQ, left, right)


def negation(predicate: Term) -> Term:
    return predicate.parts[0] if is_op(predicate, Op.NOT) else holds(Op.NOT, predicate)


def conjunction(predicates: Iterable[Term]) -> Term:
    parts = [part for part in predicates if not is_op(part, Op.TOP)]
    return holds(Op.AND, *parts) if len(parts) > 1 else parts[0] if parts else TOP


def disjunction(predicates: Iterable[Term]) -> Term:
    parts = list(predicates)
    return holds(Op.OR, *parts) if len(parts) > 1 else parts[0] if parts else BOTTOM


def implication(premise: Term, conclusion: Term) -> Term:
    if is_op(premise, Op.TOP) or is_op(conclusion, Op.TOP):
        return conclusion
    return holds(Op.IMPLIES, premise, conclusion)


def quantified(op: Op, names: Iterable[Name], body: Term) -> Term:
    """The body under ∀ or ∃ for those of the names that occur in it; no type is empty."""
    used = tuple(name for name in names if name.text in body.free)
    return Binder(op, used, (body,), type=PREDICATE) if used else body


def non_empty(term: Term) -> Term:
    return holds(Op.NE, term, Apply(Op.EMPTY, type=term.type))


@lru_cache(maxsize=1024)
def whole(of: Type) -> Term:
    """The set of all values of a type."""
    match of:
        case Power(member):
            return Apply(Op.POWERSET, (whole(member),), type=Power(of))
        case Product(left, right):
            return Apply(Op.PRODUCT, (whole(left), whole(right)), type=Power(of))
        case Given():
            return Apply(Op.CARRIER, type=Power(of))
    basic: dict[Type, Op] = {INT: Op.INTEGERS, REAL: Op.REALS, BOOL: Op.BOOLEANS}
    return Apply(basic[of], type=Power(of))


def is_type_expression(term: Term) -> bool:
    if is_op(term, Op.POWERSET, Op.PRODUCT, Op.RELATION):
        return all(is_type_expression(part) for part in term.parts)
    return isinstance(term, Apply) and term.op in WHOLE_TYPES


def is_trivial(predicate: Term) -> bool:
    """Rodin's test for goals not worth an obligation: ⊤, or mere typing at the top."""
    if is_op(predicate, Op.IN, Op.SUBSET):
        return is_type_expression(predicate.parts[1])
    return is_op(predicate, Op.TOP)


def conjuncts(predicate: Term) -> Iterator[Term]:
    stack = [predicate]
    while stack:
        term = stack.pop()
        if is_op(term, Op.AND):
            stack.extend(reversed(term.parts))
        elif not is_op(term, Op.TOP):
            yield term


def pattern_names(term: Term) -> list[Name] | None:
    """The names of a pattern such as `x ↦ (y ↦ z)`, or None for any other term."""
    if isinstance(term, Name):
        return [term]
    if is_op(term, Op.PAIR):
        left, right = map(pattern_names, term.parts)
        return left + right if left and right else None
    return None


def is_lambda(term: Term) -> bool:
    """Whether a comprehension maps a pattern of exactly its bound names to a value."""
    if not (isinstance(term, Binder) and term.op is Op.SET_OF and is_op(term.args[1], Op.PAIR)):
        return False
    pattern = pattern_names(term.args[1].parts[0]) or []
    return bool(pattern) and [n.text for n in pattern] == [n.text for n in term.names]
