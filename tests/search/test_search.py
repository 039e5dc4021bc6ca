"""The whole search, with real solvers: on what is true, what is false, and what is neither here."""

import pytest

from bridge.obligations.health import health_checks
from bridge.proving.loading import load
from tests.cases import check_case, shared_cases
from tests.helpers import CORPUS, needs_corpus, obligations_of

DECLARED = """sets S T constants A B f a b n x
    axioms @types A ⊆ S ∧ B ⊆ S ∧ f ∈ S ↔ T ∧ a ∈ S ∧ b ∈ S ∧ n ∈ ℤ ∧ x ∈ ℝ"""


def theorem(text, declared=DECLARED):
    return obligations_of(f"context C {declared} theorem @t {text} end")["C/t/THM"]


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("S ≠ ∅", "A ≠ ∅"),
        ("A ∖ B ⊆ A ∪ B", "A ∪ B ⊆ A ∖ B"),
        ("f[A ∩ B] ⊆ f[A] ∩ f[B]", "f[A ∩ B] = f[A] ∩ f[B]"),
        ("f ∈ S → T ⇒ f <+ {a ↦ f(b)} ∈ S → T", "f ∈ S ↣ T ⇒ f <+ {a ↦ f(b)} ∈ S ↣ T"),
        ("f ∈ S ⤖ T ⇒ f∼(f(a)) = a", "f ∈ S ↠ T ⇒ f∼[{f(a)}] = {a}"),
        (
            "finite(A) ∧ a ∉ A ⇒ card(A ∪ {a}) = card(A) + 1",
            "finite(A) ⇒ card(A ∪ {a}) = card(A) + 1",
        ),
        ("finite(B) ∧ A ⊂ B ⇒ card(A) < card(B)", "finite(B) ∧ A ⊆ B ⇒ card(A) < card(B)"),
        (
            "finite(S) ∧ a ∈ A ⇒ card(A ∖ {a}) + card(B ∖ {b}) < card(A) + card(B)",
            "finite(S) ⇒ card(A ∖ {a}) + card(B ∖ {b}) < card(A) + card(B)",
        ),
        (
            "finite(S) ⇒ card(A ∖ {a}) + card(B ∩ A) ≤ card(A) + card(B)",
            "finite(S) ⇒ card(A ∖ {a}) + card(B ∪ A) ≤ card(A) + card(B)",
        ),
        ("finite(A) ∧ f ∈ A → T ⇒ finite(ran(f))", "finite(ℕ)"),
        ("card({a, b}) ≤ 2", "card({a, b}) = 2"),
        ("n ≥ 1 ⇒ max(1‥n) = n", "n ≥ 1 ⇒ min(1‥n) = n"),
        ("union({A, B}) = A ∪ B", "inter({A, B}) = A"),
        ("∃y, X·y ∈ S ∧ X = A ∖ {y} ∧ a ∉ X", "∃y, X·y ∈ S ∧ X = A ∖ {y} ∧ a ∈ X"),
        ("card(ℙ({1, 2})) = 4", "card(ℙ({1, 2})) = 3"),
        ("∃X·X ⊆ A", "∀X·X ⊆ A"),
        ("n > 0 ⇒ 2^n = 2 ∗ 2^(n − 1)", "n ≥ 0 ⇒ 2^n > 1"),
        ("n < 0 ⇒ n ÷ 2 ∗ 2 ≥ n", "n ÷ 2 ∗ 2 ≤ n"),
        ("∃y·y ∗ y ∗ y = x", "∃y·y ∗ y = x"),
    ],
)
def test_the_true_one_is_proved_and_its_false_twin_refuted(decide, true, false):
    assert decide(theorem(true)).verdict == "proved"
    assert decide(theorem(false)).verdict == "refuted"


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("finite((g <+ {a ↦ g(a) ∖ A})(b))", "(g <+ {a ↦ g(a) ∖ A})(b) ⊆ g(b) ∖ A"),
        ("card((g <+ {a ↦ g(a) ∖ {b}})(b)) ≤ 2", "card((g <+ {a ↦ g(a) ∪ {b}})(b)) ≤ 2"),
        ("(g <+ {a ↦ A})(b) ⊆ g(b) ∪ A", "(g <+ {a ↦ A})(b) ⊆ g(b)"),
        (
            "∃x·(g <+ {a ↦ {x}})(b) ∩ (g <+ {a ↦ ∅})(b) ⊆ g(b)",
            "(g <+ {a ↦ ∅})(a) = ∅ ⇒ ¬(∃a0·(g <+ {a ↦ ∅})(a0) ≠ ∅)",
        ),
        (
            "{TRUE ↦ B, FALSE ↦ A}(bool(a = b)) ⊆ g(b) ∪ A",
            "{TRUE ↦ A, FALSE ↦ B}(bool(a = b)) ⊆ g(b) ∪ A",
        ),
        ("B ⊆ union(ran(g))", "B = g(b)"),
        ("b ∈ dom(g) ∧ g(b) ∈ dom({g(b) ↦ 1})", "b ∈ dom(g) ∧ A ∈ dom({g(b) ↦ 1})"),
    ],
)
def test_functions_whose_values_are_sets(decide, true, false):
    def guarded(claim):
        return obligations_of(f"""context C sets S end machine M sees C variables g
            invariants @g g ∈ S → ℙ(S) @small ∀s·finite(g(s)) ∧ card(g(s)) ≤ 2
            events event e any a b A B where @g a ∈ S ∧ b ∈ S ∧ A ⊆ S @alias B = g(a)
            theorem @t {claim} end end""")["M/e/t/THM"]

    assert decide(guarded(true)).verdict == "proved"
    assert decide(guarded(false)).verdict == "refuted"


RECURSIVE = """constants sum total axioms
    @sum sum ∈ ℕ → ℕ ∧ sum(0) = 0 ∧ (∀n·n ∈ ℕ ⇒ sum(n + 1) = sum(n) + 2)
    @total total ∈ ℙ(ℤ) → ℤ ∧ total(∅) = 0
    @more ∀s, x·s ⊆ ℤ ∧ x ∉ s ⇒ total(s ∪ {x}) = total(s) + 3"""
CLOSURE = """sets N constants edge reach axioms @types edge ∈ N ↔ N ∧ reach ∈ N ↔ N
    @closed edge ⊆ reach ∧ reach ; edge ⊆ reach @least ∀s·edge ⊆ s ∧ s ; edge ⊆ s ⇒ reach ⊆ s"""
CURRIED = "constants table axioms @type table ∈ {b ∣ b ≥ 2} → (ℕ → {s ∣ ∃n·s ∈ 1‥n → ℕ})"


@pytest.mark.parametrize(
    ("declared", "true", "false"),
    [
        (RECURSIVE, "∀n·n ∈ ℕ ⇒ sum(n) = 2 ∗ n", "∀n·n ∈ ℕ ⇒ sum(n) = 2 ∗ n + 2"),
        (RECURSIVE, "∀s·finite(s) ⇒ total(s) ≥ 0", "∀s·finite(s) ∨ s ⊆ ℕ ⇒ total(s) ≥ 0"),
        (RECURSIVE, "∀i, j·i ≥ 0 ∧ j ≥ 0 ⇒ sum(i + j) = sum(i) + sum(j)", "∀i·i ≥ 0 ⇒ sum(i) > i"),
        (CLOSURE, "∀b·edge[b] ⊆ b ⇒ reach[b] ⊆ b", "∀b·edge[b] ⊆ b ⇒ b ⊆ reach[b]"),
        (CLOSURE, "reach ; reach ⊆ reach", "reach ⊆ reach ; reach"),
        (CURRIED, "∀b·b ≥ 2 ⇒ dom(table(b)) = ℕ", "∀b·b ≥ 2 ⇒ dom(table(b)) = ℕ1"),
        (DECLARED, "S → T ≠ ∅", "S → A ≠ ∅"),
        (DECLARED, "A ⤖ A ≠ ∅", "A ⤖ B ≠ ∅"),
        (DECLARED, "finite(S) ∧ finite(T) ⇒ finite(f)", "finite(S) ⇒ finite(f)"),
        (DECLARED, "finite(A) ∧ finite(B) ⇒ finite(A ⇸ B)", "finite(A) ⇒ finite(A ⇸ B)"),
        (
            DECLARED,
            "finite(A) ⇒ finite({y·y ∈ A ∣ y ↦ a})",
            "finite(A) ⇒ finite({y·y ∉ A ∣ y ↦ a})",
        ),
        (DECLARED, "∀X·finite(X) ⇒ (∃m·∀k·k ∈ X ⇒ m ≥ k)", "∀X·X ⊆ ℕ ⇒ (∃m·∀k·k ∈ X ⇒ m ≥ k)"),
    ],
)
def test_what_needs_induction_or_a_set_that_is_written_nowhere(decide, declared, true, false):
    assert decide(theorem(true, declared), 10).verdict == "proved"
    assert decide(theorem(false, declared), 1, ["z3"]).verdict not in ("proved", "error")


@pytest.mark.parametrize(
    "file",
    shared_cases("wild", "any-function.eventb", "finite-relation.eventb", "max-of-finite.eventb"),
)
def test_what_public_projects_turned_up(file):
    check_case(file.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "text",
    [
        "∀g·g ∈ S ↣ S ⇒ g ∈ S ↠ S",
        "∀g·g ∈ S ↠ S ⇒ g ∈ S ↣ S",
        "finite(S)",
        "finite(A)",
        "A ⊂ B ⇒ A ⤖ B = ∅",
        "∀X·X ⊆ ℕ ∧ X ≠ ∅ ⇒ (∃m·m ∈ X ∧ (∀k·k ∈ X ⇒ k ≤ m))",
        "∀X·X ⊆ {y·0 < y < 1.0 ∣ y} ∧ X ≠ ∅ ⇒ min(X) ∈ X",
    ],
)
def test_what_fails_only_for_infinite_sets_stays_unproved(decide, text):
    assert decide(theorem(text), seconds=0.6).verdict != "proved"


@pytest.mark.parametrize(
    "text", ["x / x = 1", "0 / x = 0", "n ÷ 0 = 0", "a ∈ dom(f) ∨ f(a) ∈ ran(f)"]
)
def test_nothing_is_concluded_from_an_ill_defined_term(decide, text):
    assert not decide(theorem(text), seconds=0.6).verdict.is_decisive


def test_a_finite_that_nothing_bounds_is_explained(decide):
    attempt = decide(theorem("A ⊆ B ⇒ finite(A)"), seconds=600)
    assert (attempt.verdict, attempt.open_goal) == ("unknown", "finite(A)")
    assert "add finite(A)" in attempt.hint
    assert decide(theorem("A ⊆ {a, b} ⇒ finite(A)")).verdict == "proved"


def test_listed_members_are_not_assumed_distinct(decide):
    declared = "sets L constants p q r axioms @l L = {p, q} ∧ r ∈ L"
    assert decide(theorem("r = p ∨ r = q", declared)).verdict == "proved"
    assert decide(theorem("p ≠ q", declared)).verdict == "refuted"


def test_a_distant_hypothesis_is_found_and_dropping_it_refutes_nothing(decide):
    names = [f"A{n}" for n in range(12)]
    chain = " ".join(f"@{a} {a} ⊆ {b}" for a, b in zip(names, ["S", *names], strict=False))
    assert (
        decide(theorem("A11 ⊆ A0", f"sets S constants {' '.join(names)} axioms {chain}")).verdict
        == "proved"
    )


@needs_corpus
def test_a_contradiction_among_hundreds_of_axioms_is_found(decide):
    """Decode2r_op1(53) is 8, and is also said to lie in 0‥3."""
    [xcore] = load([CORPUS / "rodin/xcore"]).obligations()
    [check] = health_checks(xcore, [c for c in xcore.components if c.name == "XCoreSubOperands"])
    blamed = [check.hypotheses[at].label for at in decide(check).core]
    assert blamed == ["bits2Nat", "bits6Nat", "decode2rSubOp1", "decode2rSubOp1Def"]
