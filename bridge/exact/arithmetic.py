"""Event-B's arithmetic on values, and polynomials whose coefficients are values."""

import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import zip_longest

from bridge.exact.values import IllDefinedError, UndecidedError, Value
from bridge.formula.operators import Op
from bridge.formula.tree import Apply, Binder, Name, Term

_MOST_BITS = 1 << 20

Curve = list[Value]  # A polynomial in one variable, from the constant term up.


def divide(a: Value, b: Value, whole: bool) -> Value:
    if b == 0:
        raise IllDefinedError("division by zero")
    quotient = a * (Fraction(1) / b)
    return int(quotient) if whole else quotient  # int() rounds toward zero, as ÷ does.


def modulo(a: int, b: int) -> int:
    if a < 0 or b <= 0:
        raise IllDefinedError("mod needs 0 ≤ a and 0 < b")
    return a % b


def power(base: Value, exponent: int, whole: bool) -> Value:
    if not whole:
        return reduce(operator.mul, [base] * exponent, Fraction(1))
    if base < 0 or exponent < 0:
        raise IllDefinedError("^ on integers needs 0 ≤ a and 0 ≤ b")
    if base > 1 and base.bit_length() * exponent > _MOST_BITS:
        raise UndecidedError("a power is too large to compute")
    return base**exponent


def curve(term: Term, curves: Mapping[str, Curve], value: Callable[[Term], Value]) -> Curve:
    """The term as a polynomial, where some names are polynomials and the rest have values."""
    if not term.mentions(curves):
        return [value(term)]
    if isinstance(term, Name):
        return curves[term.text]

    def of(part: Term) -> Curve:
        return curve(part, curves, value)

    match term:
        case Apply(Op.ADD, args):
            return reduce(_sum, map(of, args))
        case Apply(Op.MUL, args):
            return reduce(_product, map(of, args))
        case Apply(Op.NEG, (body,)):
            return _product([-1], of(body))
        case Apply(Op.SUB, (left, right)):
            return _sum(of(left), _product([-1], of(right)))
        case Apply(Op.DIV, (left, right)) if len(divisor := of(right)) == 1:
            return _product(of(left), [divide(1, divisor[0], whole=False)])
        case Apply(Op.EXP, (base, exponent)):
            return reduce(_product, [of(base)] * value(exponent), [1])
        case Apply(Op.INTEGRAL, (low, high, Binder(_, (t,), (body,)) as integrand)) if (
            not integrand.mentions(curves)
        ):
            area = primitive(curve(body, {t.text: [0, 1]}, value), 0)
            return _sum(_composed(area, of(high)), _product([-1], _composed(area, of(low))))
    raise UndecidedError("a term is no polynomial in time")


def primitive(rate: Curve, start: Value) -> Curve:
    return _trimmed([start, *(c * Fraction(1, n + 1) for n, c in enumerate(rate))])


def at(polynomial: Sequence[Value], point: Value) -> Value:
    return reduce(lambda total, c: total * point + c, reversed(polynomial), Fraction(0))


def _composed(outer: Curve, inner: Curve) -> Curve:
    total: Curve = [0]
    for coefficient in reversed(outer):
        total = _sum(_product(total, inner), [coefficient])
    return total


def _trimmed(polynomial: Curve) -> Curve:
    while len(polynomial) > 1 and polynomial[-1] == 0:
        polynomial.pop()
    return polynomial


def _sum(first: Curve, second: Curve) -> Curve:
    return _trimmed([a + b for a, b in zip_longest(first, second, fillvalue=0)])


def _product(first: Curve, second: Curve) -> Curve:
    result: Curve = [0] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second):
            result[i + j] += a * b
    return _trimmed(result)
