from fractions import Fraction
from math import prod

import pytest

from bridge.formula.operators import Op
from bridge.formula.polynomial import NotPolynomialError, coefficients, degree, integrated
from bridge.formula.tree import Name, Number
from bridge.formula.types import REAL
from tests.formula.terms import expression

POINT = {"x": Fraction(2), "y": Fraction(-3), "v": Fraction(5)}
OPERATIONS = {
    Op.ADD: sum,
    Op.MUL: prod,
    Op.SUB: lambda values: values[0] - values[1],
    Op.NEG: lambda values: -values[0],
    Op.DIV: lambda values: values[0] / values[1],
    Op.EXP: lambda values: values[0] ** values[1],
    Op.ABS: lambda values: abs(values[0]),
}


def value(term):
    match term:
        case Name(text):
            return POINT[text]
        case Number(number):
            return number
    if term.op is Op.INTEGRAL:
        return value(integrated(term))
    return OPERATIONS[term.op]([value(arg) for arg in term.args])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("integral(t, 0, 1, t)", "1/2"),
        ("integral(t, 0, x, v)", "10"),
        ("∫(t, x, 0, v)", "-10"),
        ("integral(t, 1, x, v − y ∗ t)", "19/2"),
        ("integral(t, y, x, t^2)", "35/3"),
        ("integral(t, 0, 1, (t + 1)^3 / v)", "3/4"),
        ("integral(t, 0, 1, −t ∗ abs(y))", "-3/2"),
        ("integral(t, 0, x, t^0)", "2"),
        ("integral(x, 0, x, x)", "2"),
        ("integral(t, 0, x, integral(s, 0, t, s ∗ t))", "2"),
        ("integral(t, 0, x, integral(t, 0, t, t))", "4/3"),
    ],
)
def test_integrals_are_exact(text, expected):
    assert value(expression(text)) == Fraction(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("v", 0), ("x ∗ (x + 1)^2 − x", 3), ("x / v", 1), ("integral(t, 0, x^2, t ∗ x)", 5)],
)
def test_the_degree_is_that_of_the_expansion(text, expected):
    term = expression(text, REAL)
    assert degree(term, {"x": 1}) == expected == len(coefficients(term, "x")) - 1


@pytest.mark.parametrize("text", ["1 / x", "abs(x)", "v + min(x, 1)"])
def test_other_functions_are_no_polynomials(text):
    with pytest.raises(NotPolynomialError):
        coefficients(expression(text), "x")
    with pytest.raises(NotPolynomialError):
        degree(expression(text), {"x": 1})
