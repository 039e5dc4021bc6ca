import pytest

from tests.read.samples import RODIN, TEXT, document, element, goals, only_error, write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_rodins_files_mean_what_the_text_means(encoding, tmp_path):
    files = {name: text.encode(encoding) for name, text in RODIN.items()}
    text = write(tmp_path / "text", {"m.eventb": TEXT})
    assert goals(write(tmp_path / "xml", files)) == goals(text)


def test_an_error_names_the_file_the_event_and_the_label(tmp_path):
    broken = RODIN["Store.bum"].replace("i ∈ held", "i ∈ hold")
    error = only_error(write(tmp_path, RODIN | {"Store.bum": broken}))
    first, line, caret, hint = error.render().split("\n")
    row = 1 + broken[: broken.index("hold")].count("\n")
    assert first.startswith(f"{tmp_path}/Store.bum:{row}:1: error: in event take, guard in: ")
    assert line[caret.index("^") :] == "hold"
    assert "'held'" in hint
    assert "Theory plug-in" in hint


def machine(*children):
    return document("machine", *children)


@pytest.mark.parametrize(
    ("content", "code", "cause"),
    [
        ("", "xml", "broken XML"),
        (RODIN["Shop.bum"][:200], "xml", "broken XML"),
        ("<html/>", "xml", "neither a Rodin machine"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "xml", "entities"),
        ('<!DOCTYPE a [<!ENTITY b SYSTEM "absent.txt">]><a>&b;</a>', "xml", "entities"),
        (machine(element("seesContext")), "xml", "no target"),
        (machine(element("invariant", predicate="⊤")), "xml", "no label"),
        (machine(element("invariant", label="i")), "syntax", "ends too early"),
        (machine(element("event", label="e", convergence="7")), "xml", "convergence"),
        (machine(element("theorem", label="t", predicate="⊥")), "unsupported", "before 1.0"),
        (machine(element("event", label="e", inherited="true")), "unsupported", "before 1.0"),
        (machine("<ac.soton.eventb.emf.inclusion.machine/>"), "unsupported", "inclusion"),
        (machine("<org.eventb.theory.core.useTheory/>"), "unsupported", "Theory"),
    ],
)
def test_refusal(content, code, cause, tmp_path):
    error = only_error(write(tmp_path, {"M.bum": content}))
    assert error.code == code
    assert cause in error.message


def test_a_broken_file_is_not_also_reported_as_missing(tmp_path):
    error = only_error(write(tmp_path, RODIN | {"Sizes.buc": "<"}))
    assert error.location.file.endswith("Sizes.buc")
