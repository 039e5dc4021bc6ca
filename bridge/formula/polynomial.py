"""Real terms as polynomials in one name, whose coefficients are any terms without that name."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import zip_longest

from bridge.formula.build import compute, number
from bridge.formula.operators import Op
from bridge.formula.tree import Apply, Binder, Name, Number, Term

Polynomial = list[Term]  # Coefficients, from the constant term up.

ZERO: Term = number(0)
ONE: Term = number(1)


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


def degree(term: Term, weights: Mapping[str, int]) -> int:
    """A bound on the degree, where each name has the given one, found without multiplying out."""
    if not term.mentions(weights):
        return 0
    match term:
        case Name(text):
            return weights[text]
        case Apply(Op.ADD | Op.SUB | Op.NEG, args):
            return max([degree(arg, weights) for arg in args])
        case Apply(Op.MUL, args):
            return sum([degree(arg, weights) for arg in args])
        case Apply(Op.DIV, (left, right)) if not right.mentions(weights):
            return degree(left, weights)
        case Apply(Op.EXP, (base, Number(exponent))):
            return degree(base, weights) * int(exponent)
        case Apply(Op.INTEGRAL, (low, high, Binder(_, (variable,), (integrand,)))):
            reach = max(degree(low, weights), degree(high, weights))
            return degree(integrand, {**weights, variable.text: reach}) + reach
    raise NotPolynomialError(term)


def coefficients(term: Term, variable: str) -> Polynomial:
    """The term as a polynomial, equal to it wherever the term is well defined."""
    done: dict[int, tuple[Term, Polynomial]] = {}  # The term is kept, so that its id stays its own.

    def of(node: Term) -> Polynomial:
        if id(node) not in done:
            done[id(node)] = node, expand(node) if variable in node.free else [node]
        return done[id(node)][1]

    def expand(node: Term) -> Polynomial:
        match node:
            case Name():
                return [ZERO, ONE]
            case Apply(Op.ADD, args):
                return reduce(_add, [of(arg) for arg in args])
            case Apply(Op.MUL, args):
                return reduce(_multiply, [of(arg) for arg in args])
            case Apply(Op.NEG, (body,)):
                return _multiply([number(-1)], of(body))
            case Apply(Op.SUB, (left, right)):
                return of(minus(left, right))
            case Apply(Op.DIV, (left, right)) if variable not in right.free:
                return [c if _is(c, 0) else compute(Op.DIV, c, right) for c in of(left)]
            case Apply(Op.EXP, (base, Number(exponent))):
                return reduce(_multiply, [of(base)] * int(exponent), [ONE])
            case Apply(Op.INTEGRAL):
                return of(integrated(node))
        raise NotPolynomialError(node)

    return of(term)


def value_at(polynomial: Sequence[Term], point: Term) -> Term:
    total: Term = ZERO
    for exponent, coefficient in enumerate(polynomial):
        total = plus(total, times(coefficient, _power(point, exponent)))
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


def _power(base: Term, exponent: int) -> Term:
    if isinstance(base, Number):
        return number(base.value**exponent)
    return reduce(times, [base] * exponent, ONE)


def _add(left: Polynomial, right: Polynomial) -> Polynomial:
    return [plus(a, b) for a, b in zip_longest(left, right, fillvalue=ZERO)]


def _multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    product: Polynomial = [ZERO] * (len(left) + len(right) - 1)
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            product[i + j] = plus(product[i + j], times(a, b))
    return product
