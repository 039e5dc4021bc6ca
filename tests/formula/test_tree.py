import pickle

import pytest

from bridge.formula.printing import show
from bridge.formula.substitution import fresh, substitute
from bridge.formula.types import REAL
from tests.formula.terms import expression, predicate


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("∀i·i > a", "∀j·j > a"),
        ("∀i·∃j·i < j + 1", "∀j·∃i·j < i + 1"),
        ("{i ∣ i > 0} = A", "{j·j > 0 ∣ j} = A"),
        ("0 ≤ a < b", "0 ≤ a ∧ a < b"),
        ("a = 1 ∧ 0 ≤ a < b", "a = 1 ∧ 0 ≤ a ∧ a < b"),
        ("x = 0.50", "x = 0.5"),
    ],
)
def test_terms_that_differ_only_in_notation_are_equal(first, second):
    assert predicate(first) == predicate(second)
    assert hash(predicate(first)) == hash(predicate(second))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("a + b = 0", "b + a = 0"),
        ("∀i·∃j·i < j + 1", "∀i·∃j·j < i + 1"),
        ("∀i, j·i < j + 1", "∀j, i·i < j + 1"),
        ("∀i·i > 0", "∀i⦂ℝ·i > 0"),
        ("∀a·a > b", "∀b·a > b"),
        ("∀i·i > 0 ⇒ (∀j·j > i)", "∀i·i > 0 ⇒ (∀i·i > i)"),
        ("1 / 2 = 0", "1.0 / 2 = 0"),
        ("min(a, b) = 0", "max(a, b) = 0"),
    ],
)
def test_terms_that_may_differ_in_meaning_are_not_equal(first, second):
    assert predicate(first) != predicate(second)


def test_free_names_come_in_order_without_bound_names_or_carrier_sets():
    assert list(predicate("b < a ∧ (∀a, k·k ∈ Car ⇒ at(k) > x ∧ a = c)").free) == [
        *("b", "a", "at", "x", "c")
    ]


def test_a_term_survives_pickling_with_the_identity_of_its_basic_types():
    term = predicate("∀k·at(k) ≤ x")
    copy = pickle.loads(pickle.dumps(term))
    assert copy == term
    assert copy.free["x"].type is REAL


def test_substitution_is_simultaneous():
    swapped = substitute(predicate("a < b"), {"a": expression("b"), "b": expression("a + 1")})
    assert swapped == predicate("b < a + 1")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("∃b·b > a", "∃i·i > b"),
        ("∃b, b0·b > a + b0", "∃i, j·i > b + j"),
        ("∃b·∀b0·b > a + b0", "∃i·∀j·i > b + j"),
        ("a = 0 ∧ (∀a·a > 0)", "b = 0 ∧ (∀i·i > 0)"),
        ("f = (λb·b > a ∣ a + b)", "f = (λi·i > b ∣ b + i)"),
        ("∃b·0 ≤ a < b", "∃i·0 ≤ b < i"),
    ],
)
def test_substitution_captures_no_name_in_the_tree_or_in_its_text(before, after):
    result = substitute(predicate(before), {"a": expression("b")})
    assert result == predicate(after)
    assert predicate(show(result)) == predicate(after)


def test_a_fresh_name_keeps_its_prime_last():
    assert fresh("x'", {"x'", "x0'"}) == "x1'"
    assert fresh("y", {"x"}) == "y"
