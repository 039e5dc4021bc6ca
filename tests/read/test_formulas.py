"""Precedence, against trees written out by the rules of Event-B and not by our printer."""

from itertools import product

import pytest

from bridge.diagnostics import FormulaError
from bridge.formula.operators import Op
from bridge.model.syntax import Becomes
from bridge.read.formulas import parse_actions, parse_term
from tests.formula.terms import shape

TREES = {
    "P ∧ Q ⇒ R ∨ S": "(IMPLIES (AND P Q) (OR R S))",
    "P ∧ Q ∧ R": "(AND P Q R)",
    "P ∧ (Q ∧ R)": "(AND P (AND Q R))",
    "¬P ∧ Q": "(AND (NOT P) Q)",
    "¬¬a = b": "(NOT (NOT (EQ a b)))",
    "∀x·P ⇒ Q": "(FORALL [x] (IMPLIES P Q))",
    "∀x,y·∃z·P ∧ Q": "(FORALL [x y] (EXISTS [z] (AND P Q)))",
    "P ∧ ∃x·Q ⇒ R": "(AND P (EXISTS [x] (IMPLIES Q R)))",
    "¬∀x·P ∧ Q": "(NOT (FORALL [x] (AND P Q)))",
    "a ↦ b ↦ c": "(PAIR (PAIR a b) c)",
    "a ↦ b ↔ c": "(PAIR a (RELATION b c))",
    "a ↦ b ∈ r ∪ s": "(IN (PAIR a b) (UNION r s))",
    "a ↦ b ⦂ S ↔ T": "(PAIR a (OF_TYPE b (RELATION S T)))",
    "A × B → C ∪ D": "(FUNCTION (PRODUCT A B) (UNION C D))",
    "A × B × C": "(PRODUCT (PRODUCT A B) C)",
    "a+1 ‥ b ∪ S": "(UNION (RANGE (ADD a 1) b) S)",
    "a − b − c": "(SUB (SUB a b) c)",
    "a − b + c + d": "(ADD (SUB a b) c d)",
    "a + b ∗ c": "(ADD a (MUL b c))",
    "a ÷ b ∗ c mod d": "(MOD (MUL (DIV a b) c) d)",
    "a ∗ b ^ c": "(MUL a (EXP b c))",
    "−x ∗ y": "(NEG (MUL x y))",
    "−x ^ 2": "(NEG (EXP x 2))",
    "−x + y": "(ADD (NEG x) y)",
    "−2": "-2",
    "− 2": "(NEG 2)",
    "−(2)": "(NEG 2)",
    "−2^2": "(NEG (EXP 2 2))",
    "−7 mod 2": "(NEG (MOD 7 2))",
    "3 ÷ −2": "(DIV 3 -2)",
    "a −2": "(SUB a 2)",
    "y ∗ −x": "(MUL y (NEG x))",
    "y ∗ −x ∗ z": "(MUL y (NEG x) z)",
    "y ∗ −x^2": "(MUL y (NEG (EXP x 2)))",
    "y − −x": "(SUB y (NEG x))",
    "f(x)(y)^2": "(EXP (CALL (CALL f x) y) 2)",
    "r∼[S]": "(IMAGE (CONVERSE r) S)",
    "r ; s∼∼": "(THEN r (CONVERSE (CONVERSE s)))",
    "0 ≤ x < y": "(CHAIN (LE 0 x) (LT x y))",
    "0.1 + 1..2": "(RANGE (ADD 1/10 1) 2)",
    "!x1.5<x1": "(FORALL [x1] (LT 5 x1))",
    "{x·P ∣ x + 1}": "(SET_OF [x] P (ADD x 1))",
    "{x ↦ y ∣ P}": "(SET_OF [] P (PAIR x y))",
    "λx↦y·P ∣ x ↦ y": "(SET_OF [x y] P (PAIR (PAIR x y) (PAIR x y)))",
    "⋃x·P ∣ A ∪ B": "(UNION_OF [x] P (UNION A B))",
    "⋂A ∪ B ∣ P": "(INTER_OF [] P (UNION A B))",
    "order ∈ notes ∧ model = circle": "(AND (IN order notes) (EQ model circle))",
    "UNION ∈ INTER": "(IN UNION INTER)",
    "速度 ≤ Δt ∧ गति = é'": "(AND (LE 速度 Δt) (EQ गति é'))",
}


@pytest.mark.parametrize(("text", "tree"), TREES.items())
def test_tree(text, tree):
    assert shape(parse_term(text)) == tree


@pytest.mark.parametrize(
    "text",
    [
        *("P ⇒ Q ⇒ R", "P ⇔ Q ⇔ R", "P ⇒ Q ⇔ R", "P ∧ Q ∨ R", "P ∨ Q ∧ R", "P ∨ Q ∧ ∃x·R"),
        *("a ∈ b ∈ c", "a < b ∈ c", "A → B → C", "a ‥ b ‥ c", "a ^ b ^ c"),
        *("a ÷ −b ∗ c", "a ∗ −b ÷ c", "a ∗ −b ∗ c mod d", "a ^ −b ^ c"),
    ],
)
def test_text_with_two_readings_is_refused(text):
    with pytest.raises(FormulaError, match="cannot be"):
        parse_term(text)


SET_OPERATORS = "∪∩∖×⊗∥;∘◁⩤▷⩥\ue103"
MAY_FOLLOW = {
    **{symbol: symbol for symbol in "∪×∘\ue103"},
    "∩": "∩∖▷⩥",
    ";": ";▷⩥",
    **dict.fromkeys("◁⩤", "∩∖;⊗▷⩥"),
}


def test_every_pair_of_set_operators_groups_left_or_is_refused():
    for left, right in product(SET_OPERATORS, repeat=2):
        text = f"a {left} b {right} c"
        if right not in MAY_FOLLOW.get(left, ""):
            with pytest.raises(FormulaError, match="cannot be mixed"):
                parse_term(text)
        elif left == right != "×":
            assert shape(parse_term(text)) == f"({Op(left).name} a b c)"
        else:
            assert shape(parse_term(text)) == f"({Op(right).name} ({Op(left).name} a b) c)"


KEYBOARD = (
    "∧ & ∨ or ⇒ => ⇔ <=> ≠ /= ≤ <= ≥ >= ∈ : ∉ /: ⊆ <: ⊈ /<: ⊂ <<: ⊄ /<<: ↦ |-> ↦ ,, ⦂ oftype"
    " ↔ <-> \ue100 <<-> \ue101 <->> \ue102 <<->> ⇸ +-> → --> ⤔ >+> ↣ >-> ⤀ +>> ↠ ->> ⤖ >->>"
    " ∪ \\/ ∩ /\\ ∖ \\ × ** ⊗ >< ∥ || ∘ circ ◁ <| ⩤ <<| ▷ |> ⩥ |>> \ue103 <+ ‥ .. − - ∗ * ÷ /"
)


def test_both_spellings_of_each_infix_operator():
    words = KEYBOARD.split()
    for symbol, keys in zip(words[::2], words[1::2], strict=True):
        expected = f"({Op(symbol).name} a b)"
        assert shape(parse_term(f"a {symbol} b")) == shape(parse_term(f"a {keys} b")) == expected


@pytest.mark.parametrize(
    ("keys", "symbols"),
    [
        ("!x.#y.not P", "∀x·∃y·¬P"),
        ("%x.P|r~", "λx·P∣r∼"),
        ("UNION x.P|{}", "⋃x·P∣{}"),
        ("INTER x.P|E", "⋂x·P∣E"),
    ],
)
def test_both_spellings_of_binders(keys, symbols):
    assert shape(parse_term(keys)) == shape(parse_term(symbols))


def test_the_three_assignments_and_the_update_of_a_function():
    actions = parse_actions("x, y := y, x  a :: S  b, c :| b' < c'  f(i) ≔ 1")
    assert [(a.kind, [*map(shape, a.targets)], [*map(shape, a.values)]) for a in actions] == [
        (Becomes.EQUAL, ["x", "y"], ["y", "x"]),
        (Becomes.MEMBER, ["a"], ["S"]),
        (Becomes.SUCH_THAT, ["b", "c"], ["(LT b' c')"]),
        (Becomes.EQUAL, ["f"], ["1"]),
    ]
    assert shape(actions[-1].index) == "i"
