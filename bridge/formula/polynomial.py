"""Real terms as polynomials in one name, whose coefficients are any terms without that name."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import zip_longest

from bridge.formula.build import compute, number
from bridge.formula.operators import Op
from bridge.formula.tree import Apply, Binder, Number, Term

Polynomial = list[Term]  # Coefficients, from the constant term up.

ZERO, ONE = number(0), number(1)


class NotPolynomialError(Exception):
    def __init__(self, culprit: Term) -> None:
        super().__init__(culprit)
        self.culprit = culprit


def plus(left: Term, right: Term) -> Term:
    if isinstance(left, Number) and isinstance(right, Number):
        return number(left.value + right.value)
    return right if _is(left, 0) else left if _is(right, 0) else compute(Op.ADD, left, right)


def times(left: Term, right: Term) -> Term:
    if isinstance(left, Number) and isinstance(right, Number):
        return number(left.value * right.value)
    if _is(left, 0) or _is(right, 0):
        return ZERO
    return right if _is(left, 1) else left if _is(right, 1) else compute(Op.MUL, left, right)


def minus(left: Term, right: Term) -> Term:
    return plus(left, times(number(-1), right))


def coefficients(term: Term, variable: str) -> Polynomial:
    """The term as a polynomial, equal to it wherever the term is well defined."""
    if variable not in term.free:
        return [term]
    if not isinstance(term, Apply | Binder):
        return [ZERO, ONE]
    match term.op, term.args:
        case Op.ADD, args:
            return reduce(_add, [coefficients(arg, variable) for arg in args])
        case Op.MUL, args:
            return reduce(_multiply, [coefficients(arg, variable) for arg in args])
        case Op.NEG, (body,):
            return _multiply([number(-1)], coefficients(body, variable))
        case Op.SUB, (left, right):
            return coefficients(minus(left, right), variable)
        case Op.DIV, (left, right) if variable not in right.free:
            parts = coefficients(left, variable)
            return [part if _is(part, 0) else compute(Op.DIV, part, right) for part in parts]
        case Op.EXP, (base, Number(exponent)):
            return reduce(_multiply, [coefficients(base, variable)] * int(exponent), [ONE])
        case Op.INTEGRAL, _:
            return coefficients(integrated(term), variable)
    raise NotPolynomialError(term)


def value_at(polynomial: Sequence[Term], point: Term) -> Term:
    total: Term = ZERO
    for degree, coefficient in enumerate(polynomial):
        total = plus(total, times(coefficient, _power(point, degree)))
    return total


def antiderivative(polynomial: Sequence[Term]) -> Polynomial:
    return [ZERO, *(times(number(Fraction(1, n + 1)), c) for n, c in enumerate(polynomial))]


def integrated(integral: Term) -> Term:
    """An integral in closed form."""
    low, high, integrand = integral.parts
    assert isinstance(integrand, Binder)
    primitive = antiderivative(coefficients(integrand.args[0], integrand.names[0].text))
    return minus(value_at(primitive, high), value_at(primitive, low))


def _is(term: Term, value: int) -> bool:
    return isinstance(term, Number) and term.value == value


def _power(base: Term, degree: int) -> Term:
    if isinstance(base, Number):
        return number(base.value**degree)
    return reduce(times, [base] * degree, ONE)


def _add(left: Polynomial, right: Polynomial) -> Polynomial:
    return [plus(a, b) for a, b in zip_longest(left, right, fillvalue=ZERO)]


def _multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    product: Polynomial = [ZERO] * (len(left) + len(right) - 1)
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            product[i + j] = plus(product[i + j], times(a, b))
    return product
