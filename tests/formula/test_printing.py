import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.formula.printing import show, show_for_rodin
from tests.formula.terms import predicate


@pytest.mark.parametrize(
    "text",
    [
        "a − (b − c) = a − b − c",
        "(−a) ∗ b = −a ∗ b",
        "(−2)^2 = −2^2",
        "a ÷ (b ∗ c) = a ÷ b ∗ c",
        "x / 2 = 0.125",
        "0 ≤ x < y ∧ ¬(a = b)",
        "(a = 0 ⇒ b = 0) ⇒ c = 0",
        "(∀i·i > a) ∧ b = 0",
        "(A ∖ B) ∖ C = A ∖ (B ∖ C)",
        "a ↦ (b ↦ c) ∈ A × (B × C)",
        "f = (λi·i ∈ A ∣ i + 1)",
        "(f ; g)∼[A] = (⋃i·i ∈ A ∣ {i})",
        "x = integral(s, 0, y, v ∗ s)",
        "min(x, y) ≤ max({x, abs(y)})",
        "card(∅ ⦂ ℙ(Car)) = 0",
    ],
)
def test_only_the_needed_parentheses_are_printed(text):
    assert show(predicate(text)) == text


def test_private_use_characters_are_for_rodin_alone():
    term = predicate("f <+ g : A <<-> B")
    assert show(term) == "f <+ g ∈ A <<-> B"
    assert show_for_rodin(term) == "f \ue103 g ∈ A \ue100 B"


def _over(leaves, *forms):
    def combine(parts):
        return st.builds(lambda form, p, q: form.format(p, q), st.sampled_from(forms), parts, parts)

    return st.recursive(leaves, combine, max_leaves=5)


def _infix(*symbols):
    return [f"({{}}) {symbol} ({{}})" for symbol in symbols]


NUMBERS = _over(
    st.sampled_from(["a", "b", "2", "−3"]),
    *_infix("+", "−", "∗", "÷", "mod"),
    *("−({})", "({})^(a)", "f({})", "min({}, {})"),
)
RELATIONS = _over(
    st.sampled_from(["f", "g", "A × B", "λi·i > 0 ∣ i"]),
    *_infix("∪", "∩", "∖", ";", "∘", "<+"),
    *("({})∼", "A ◁ ({})", "({}) ⩥ (a‥b)"),
)
PREDICATES = _over(
    st.builds("{} ≤ {}".format, NUMBERS, NUMBERS) | st.builds("({}) ⊆ r".format, RELATIONS),
    *_infix("∧", "∨", "⇒", "⇔"),
    *("¬({})", "∀a⦂ℤ·{}", "bool({}) = on"),
)


@settings(max_examples=150)
@given(PREDICATES)
def test_printed_terms_read_back_as_themselves(text):
    term = predicate(text)
    assert predicate(show(term)) == term
