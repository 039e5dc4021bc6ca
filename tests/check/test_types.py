import pytest

from bridge.formula.operators import Op
from bridge.formula.tree import Number, subterms
from bridge.formula.types import INT, REAL
from tests.formula.terms import expression, predicate, shape
from tests.helpers import checked


@pytest.mark.parametrize(
    ("text", "of"),
    [
        ("1 / 2", "ℤ"),
        ("1 / 2 + x", "ℝ"),
        ("1 / 2.0", "ℝ"),
        ("real(a ÷ 2)", "ℝ"),
        ("abs(min(a, 1))", "ℤ"),
        ("max({1, x})", "ℝ"),
        ("at(car)", "ℝ"),
        ("at∼[{0}]", "ℙ(Car)"),
        ("f ; (ℤ × Car) ; at", "ℙ(ℤ × ℝ)"),
        ("at ∘ (ℤ × Car)", "ℙ(ℤ × ℝ)"),
        ("f ⊗ (ℤ × BOOL)", "ℙ(ℤ × (ℤ × BOOL))"),
        ("f ∥ at", "ℙ(ℤ × Car × (ℤ × ℝ))"),
        ("A ⤖ Car", "ℙ(ℙ(ℤ × Car))"),
        ("Car ◁ id", "ℙ(Car × Car)"),
        ("prj2(car ↦ x)", "ℝ"),
        ("union({A, ∅})", "ℙ(ℤ)"),
        ("λk·k ∈ Car ∣ bool(at(k) > 0)", "ℙ(Car × BOOL)"),
        ("⋂k·k ∈ Car ∣ at[{k}]", "ℙ(ℝ)"),
        ("{abs(k) ∣ k ∈ X}", "ℙ(ℝ)"),
        ("{{j ∣ j < k} ∣ k ∈ A}", "ℙ(ℙ(ℤ))"),
        ("{integral(t, 0, k, t) ∣ k ∈ X}", "ℙ(ℝ)"),
        ("POW1(NAT1 ** REAL)", "ℙ(ℙ(ℤ × ℝ))"),
    ],
)
def test_type(text, of):
    assert str(expression(text).type) == of


@pytest.mark.parametrize(
    ("text", "types"),
    [
        ("x = 1 / 2", [REAL, REAL]),
        ("1 / 2 = 0", [INT, INT, INT]),
        ("1 / 2 < 1 < x", [REAL, REAL, REAL]),
        ("∀k·k = 1 / 2 ⇒ k < x", [REAL, REAL]),
        ("x = 1 ∧ a = 1", [REAL, INT]),
        ("x = 2^3", [REAL, INT]),
        ("x = real(1 / 2)", [INT, INT]),
    ],
)
def test_a_whole_numeral_takes_the_type_of_its_surroundings(text, types):
    assert [t.type for t in subterms(predicate(text)) if isinstance(t, Number)] == types


def test_a_comprehension_without_a_list_binds_even_the_declared_names():
    assert not expression("{a + b ∣ a < b}").free


@pytest.mark.parametrize("word", ["REAL", "real", "abs", "integral", "der", "NAT"])
def test_a_declared_word_is_that_name(word):
    (context,) = checked(
        f"context C constants {word} axioms @t {word} ∈ ℕ → ℕ @a {word}(1) = 2 end"
    ).components
    assert shape(context.axioms[1].formula) == f"(EQ (AT {word} 1) 2)"


def test_an_update_of_a_function_is_an_override():
    (machine,) = checked("""machine M variables f invariants @t f ∈ ℕ ⇸ ℝ
        events event e then @a f(1) ≔ 1 / 2 end end""").components
    (value,) = machine.events[0].actions[0].values
    assert value.op is Op.OVERRIDE
    assert shape(value) == "(OVERRIDE f (LISTED (PAIR 1 (DIV 1 2))))"
    assert str(value.type) == "ℙ(ℤ × ℝ)"
