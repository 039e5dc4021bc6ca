"""The structure of text files, in each dialect, however an editor saved them."""

import unicodedata

import pytest

from bridge.model.syntax import Convergence
from bridge.read.text import read_text
from tests.read.samples import IDS, TEXT, goals, only_error, write


def components(text):
    reading = read_text("test.eventb", text)
    assert not reading.errors, reading.errors[0].render()
    return reading.components


def texts(items):
    return {item.label.text: item.span.text for item in items}


def test_the_sample(tmp_path):
    assert list(goals(write(tmp_path, {"m.eventb": TEXT}))) == IDS


SAVED = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-16 big-endian": ("\ufeff" + TEXT).encode("utf-16-be"),
    "UTF-16 without a mark": TEXT.encode("utf-16-le"),
    "UTF-32": TEXT.encode("utf-32"),
    "CRLF": TEXT.replace("\n", "\r\n"),
    "CR": TEXT.replace("\n", "\r"),
    "line separators": TEXT.replace("\n", "\u2028"),
    "tabs": TEXT.replace(" ", "\t"),
    "no-break spaces": TEXT.replace(" ", "\u00a0"),
    "zero-width spaces": TEXT.replace(" ", " \u200b"),
    "decomposed": unicodedata.normalize("NFD", TEXT),
    "one line": TEXT.replace("// How big things are", "").replace("\n", " "),
    "Windows-1252": TEXT.translate(
        str.maketrans(
            {"∈": ":", "ℕ": "NAT", "⊆": "<:", "∧": "&", "≤": "<=", "≔": ":=", "∅": "{}", "∖": "\\"}
        )
    ).encode("cp1252"),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(form, tmp_path):
    clean = write(tmp_path / "clean", {"m.eventb": TEXT})
    assert goals(write(tmp_path / "other", {"m.eventb": SAVED[form]})) == goals(clean)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_places_count_characters_not_bytes(encoding, tmp_path):
    text = "context C\r\nconstants é axioms @a é ∈ ℕ ∧ zzz > 0\r\nend"
    where = only_error(write(tmp_path, {"c.eventb": text.encode(encoding)})).location
    assert (where.line, where.column) == (2, 31)


def test_rossis_dialect():
    (machine,) = components("""MACHINE M VARIABLES a, b
        INVARIANTS @i a : NAT @j theorem a >= 0 THEOREMS @k b = b
        EVENTS EVENT e STATUS convergent WHEN @g a > 0 BEGIN
            a := a - 1
            b := (a)
        END END""")
    assert [word.text for word in machine.variables] == ["a", "b"]
    assert [item.theorem for item in machine.invariants] == [False, True, True]
    (event,) = machine.events
    assert event.convergence is Convergence.CONVERGENT
    assert [action.content.targets[0].text for action in event.actions] == ["a", "b"]


def test_labels():
    (context,) = components("""context odd-name axioms
        @colon: 1 = 1  @SAF5" 2 = 2  @merge(a,b)
          3 = 3
        @a//b 4 = 4  @é.1 5 = 5 end""")
    assert context.name.text == "odd-name"
    assert list(texts(context.axioms)) == ["colon", 'SAF5"', "merge(a,b)", "a//b", "é.1"]
    assert texts(context.axioms)["merge(a,b)"] == "3 = 3"


def test_comments_hide_anything_and_stay_with_their_element():
    (context,) = components("""context C constants
          // The first
          a
          b // The second
        axioms @x a /* end @y */ = b /* tail
           end */ end""")
    assert [word.comment for word in context.constants] == ["The first", "The second"]
    assert [item.span.text.split() for item in context.axioms] == [["a", "=", "b"]]


@pytest.mark.parametrize(
    "name",
    [
        *("status", "EVENTS", "event", "begin", "variant", "witness", "machine", "convergent"),
        *("definitions", "evolve", "while", "until", "maintains"),
    ],
)
def test_a_keyword_may_be_a_name(name):
    context, machine = components(f"""
        context C constants {name} c axioms @a {name} ∈ ℕ @b c = {name} end
        machine M variables v {name} invariants @i {name}(1) = v @j v < {name}
        events event e any {name} p where @g {name}(p) > 0 @h p = {name}
          then @a {name} ≔ 1 + {name} end
        end""")
    (event,) = machine.events
    assert [word.text for word in context.constants] == [name, "c"]
    assert [word.text for word in machine.variables] == ["v", name]
    assert [word.text for word in event.parameters] == [name, "p"]
    assert texts(machine.invariants) == {"i": f"{name}(1) = v", "j": f"v < {name}"}
    assert texts(event.guards) == {"g": f"{name}(p) > 0", "h": f"p = {name}"}
    assert texts(event.actions) == {"a": f"{name} ≔ 1 + {name}"}


def test_each_flow_clause_gets_its_own_items():
    (machine,) = components("""machine M events event e then @a x ≔ 0 evolve @d der(x) = while
        while @w x < until until @u x = 1 maintains @m x' > maintains end end""")
    (event,) = machine.events
    assert [
        texts(items) for items in (event.evolve, event.domain, event.until, event.maintains)
    ] == [
        {"d": "der(x) = while"},
        {"w": "x < until"},
        {"u": "x = 1"},
        {"m": "x' > maintains"},
    ]
