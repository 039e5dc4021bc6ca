"""Below the limits everything works, and past one the run ends. Both under a cap."""

import resource
import zipfile

import pytest

from bridge import limits
from tests.helpers import by_id, ebridge, write_model
from tests.read.samples import document, write, zipped

MEMORY_BYTES, CPU_SECONDS = 1 << 30, 60


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))

    return ebridge(*arguments, preexec_fn=cap)


def machine(invariant, definitions=""):
    return f"""context C definitions {definitions} end
        machine M sees C variables n x invariants @t n ∈ ℤ ∧ x ∈ ℝ @i {invariant}
        events event e then @a n, x ≔ n + 1, x + 1 end end"""


def refinements(count):
    return "machine M0 variables n invariants @t n ∈ ℕ events event e end end" + "".join(
        f""" machine M{k} refines M{k - 1} variables n invariants @i n ≠ {k}
        events event e extends e where theorem @g{k} n ÷ {k} ≥ 0 end end"""
        for k in range(1, count + 1)
    )


def doubling(count):
    return "@d0 d0(p) ≙ p + p " + " ".join(
        f"@d{k} d{k}(p) ≙ d{k - 1}(p) + d{k - 1}(p)" for k in range(1, count + 1)
    )


def growing_types(count):
    names = " ".join(f"c{k}" for k in range(count + 1))
    axioms = " ".join(f"@a{k} c{k + 1} = c{k} ↦ c{k}" for k in range(count))
    return f"context C constants {names} axioms @t c0 ∈ ℕ {axioms} end"


DEEP = limits.NESTING - 10
WORKS = {
    "conjuncts": (machine(" ∧ ".join(f"n ≠ {k}" for k in range(5000))), "M/e/i/INV"),
    "partial conjuncts": (machine(" ∧ ".join(f"n ÷ {k} > 0" for k in range(5000))), "M/i/WD"),
    "parentheses": (machine("(1 + " * DEEP + "n" + ")" * DEEP + " > 0"), "M/e/i/INV"),
    "negations": (machine("¬" * DEEP + "1 ÷ n > 0"), "M/i/WD"),
    "quantifiers": (machine("".join(f"∀k{k}·k{k} > n ⇒ " for k in range(100)) + "⊥"), "M/e/i/INV"),
    "refinements": (refinements(200), "M200/e/g200/THM"),
    "exponent": (machine(f"x^{limits.EXPONENT} ≥ 0"), "M/e/i/INV"),
    "definitions": (machine("d10(n) > 0", doubling(10)), "M/e/i/INV"),
}


@pytest.mark.parametrize("case", WORKS)
def test_below_the_limits(case, tmp_path):
    text, wanted = WORKS[case]
    result = capped("obligations", write_model(tmp_path, text), "--show", "--only", wanted)
    assert result.returncode == 0, result.stderr
    assert wanted in result.stdout


@pytest.mark.parametrize(
    ("case", "code"), [("conjuncts", 1), ("parentheses", 0), ("refinements", 0)]
)
def test_what_is_below_the_limits_is_also_decided(case, code, tmp_path):
    text, wanted = WORKS[case]
    result = capped("prove", write_model(tmp_path / "m", text), "--only", wanted, "--json")
    assert result.returncode == code, result.stderr
    assert by_id(result)[wanted]["status"] == ("refuted" if code else "proved")


def refused(path):
    result = capped("obligations", path)
    assert result.returncode == 2
    assert "[limit]" in result.stderr
    return result.stderr


PAST = {
    "nesting": (machine("¬" * 50_000 + "n > 0"), "nesting limit of 1000"),
    "nested pattern": (machine("(λ" + "a↦" * 20_000 + "a·⊤∣1) = ∅"), "nesting limit of 1000"),
    "nested definitions": (
        machine(
            "d0 > 0", " ".join(f"@d{k} d{k} ≙ −d{k + 1}" for k in range(1500)) + " @e d1500 ≙ 1"
        ),
        "nesting limit of 1000",
    ),
    "compositions": (machine("succ ; " * 9000 + "succ = ∅"), "nesting limit of 1000"),
    "types": (growing_types(60), "limit of 2000 symbols in a type"),
    "exponent": (machine("x^99999999999 > 0"), "exponent limit of 1024"),
    "nested exponents": (machine("((x^100)^100)^100 > 0"), "exponent limit of 1024"),
    "integrand": (machine("∫(t, 0, 1, (t + x)^1000) > 0"), "degree limit of 64"),
    "digits": (machine("n < " + "9" * 5000), "limit of 1000 digits"),
    "expansion": (
        machine(" ".join(f"d30(n) > {k} @i{k}" for k in range(100)) + " ⊤", doubling(30)),
        "limit of 200000 expanded terms",
    ),
    "expansion of an argument": (
        machine(f"d8({'+'.join('n' * 5000)}) > 0", doubling(8)),
        "limit of 200000 expanded terms",
    ),
}


@pytest.mark.parametrize("case", PAST)
def test_past_a_limit_on_formulas(case, tmp_path):
    text, limit = PAST[case]
    assert limit in refused(write_model(tmp_path, text))


def test_past_the_size_of_a_file(tmp_path):
    with (tmp_path / "m.eventb").open("wb") as sparse:
        sparse.truncate(2 * MEMORY_BYTES)
    assert "size limit of 32 MiB" in refused(tmp_path)


def test_past_the_size_of_an_archive(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for k in range(9):
            archive.writestr(f"M{k}.bum", bytes(limits.FILE_BYTES))
    assert "size limit of 256 MiB" in refused(tmp_path / "a.zip")


def test_past_the_entries_of_an_archive(tmp_path):
    entries = dict.fromkeys(map(str, range(limits.ARCHIVE_ENTRIES + 1)), "")
    write(tmp_path, {"a.zip": zipped(entries, zipfile.ZIP_STORED)})
    assert "limit of 100000 entries" in refused(tmp_path / "a.zip")


def test_deep_xml_of_a_plug_in_is_passed_over(tmp_path):
    write(tmp_path, {"M.bum": document("machine", "<a>" * 50_000 + "</a>" * 50_000)})
    assert capped("check", tmp_path).returncode == 0
