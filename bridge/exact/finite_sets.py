"""The set operators on finite sets, each as the textbook defines it."""

from collections.abc import Callable, Collection
from functools import reduce
from itertools import chain, combinations, product

from bridge.exact.values import IllDefinedError, TooLargeError, Value
from bridge.formula.operators import Op

Set = frozenset[Value]

MOST_MEMBERS = 20_000


def bounded(size: int) -> None:
    if size > MOST_MEMBERS:
        raise TooLargeError("a set is too large to list")


def cartesian(left: Set, right: Set) -> Set:
    bounded(len(left) * len(right))
    return frozenset(product(left, right))


def subsets(members: Set) -> Set:
    bounded(2 ** min(len(members), 64))
    sizes = range(len(members) + 1)
    return frozenset(frozenset(each) for size in sizes for each in combinations(members, size))


def partial_functions(source: Set, target: Set) -> Set:
    bounded((len(target) + 1) ** min(len(source), 64))
    choices = [[(), *(((a, b),) for b in target)] for a in source]
    return frozenset(frozenset(chain(*picked)) for picked in product(*choices))


def interval(low: int, high: int) -> Set:
    bounded(high - low)
    return frozenset(range(low, high + 1))


def domain(relation: Set) -> Set:
    return frozenset(a for a, _ in relation)


def image(relation: Set) -> Set:
    return frozenset(b for _, b in relation)


def is_function(relation: Set) -> bool:
    return len(domain(relation)) == len(relation)


def applied(function: Set, argument: Value) -> Value:
    table = dict(function)
    if len(table) < len(function) or argument not in table:
        raise IllDefinedError("a function is applied outside its domain, or is no function")
    return table[argument]


def _composed(first: Set, second: Set) -> Set:
    return frozenset((a, d) for (a, b), (c, d) in cartesian(first, second) if b == c)


def _overridden(old: Set, new: Set) -> Set:
    replaced = domain(new)
    return new | {pair for pair in old if pair[0] not in replaced}


def _inhabited(members: Collection[Value]) -> Collection[Value]:
    if not members:
        raise IllDefinedError("min, max and inter need a set that is not empty")
    return members


OPERATORS: dict[Op, Callable[..., Value]] = {
    Op.EMPTY: frozenset,
    Op.BOOLEANS: lambda: frozenset({False, True}),
    Op.LISTED: lambda *members: frozenset(members),
    Op.RANGE: interval,
    Op.POWERSET: subsets,
    Op.POWERSET1: lambda members: subsets(members) - {frozenset()},
    Op.PRODUCT: cartesian,
    Op.UNION: frozenset.union,
    Op.UNION_ALL: lambda sets: frozenset().union(*sets),
    Op.INTER_ALL: lambda sets: frozenset.intersection(*_inhabited(sets)),
    Op.CARD: len,
    Op.MIN: lambda members: min(_inhabited(members)),
    Op.MAX: lambda members: max(_inhabited(members)),
    Op.PAIR: lambda a, b: (a, b),
    Op.DOM: domain,
    Op.RAN: image,
    Op.CONVERSE: lambda relation: frozenset((b, a) for a, b in relation),
    Op.OVERRIDE: lambda *relations: reduce(_overridden, relations),
    Op.THEN: _composed,
    Op.AFTER: lambda second, first: _composed(first, second),
    Op.DIRECT: lambda p, q: frozenset((a, (b, d)) for (a, b), (c, d) in cartesian(p, q) if a == c),
    Op.PARALLEL: lambda p, q: frozenset(((a, c), (b, d)) for (a, b), (c, d) in cartesian(p, q)),
}

# For each arrow: functional, injective, total, onto.
ARROWS = {
    Op.RELATION: "",
    Op.TOTAL_RELATION: "t",
    Op.ONTO_RELATION: "o",
    Op.TOTAL_ONTO_RELATION: "to",
    Op.PARTIAL_FUNCTION: "f",
    Op.FUNCTION: "ft",
    Op.PARTIAL_INJECTION: "fi",
    Op.INJECTION: "fit",
    Op.PARTIAL_SURJECTION: "fo",
    Op.SURJECTION: "fto",
    Op.BIJECTION: "fito",
}
