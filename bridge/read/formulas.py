"""Reads one formula, and says what is wrong with one that cannot be read."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, cast

from lark import Lark, UnexpectedCharacters, UnexpectedToken

from bridge import limits
from bridge.diagnostics import FormulaError, quoted
from bridge.formula.tree import Term
from bridge.model.syntax import Assignment, Definition
from bridge.read.building import Builder
from bridge.read.grammar import parser

_LOOK_ALIKES = str.maketrans("’′⋅∙⩽⩾≦≧", "''··≤≥≤≥")
# What people bring from other languages, and what a wrong encoding leaves behind.
_HABITS = {
    "!=|<>": "'not equal' is ≠ or /=",
    "==": "equality is a single =; a definition belongs under 'definitions'",
    "=<": "'at most' is ≤ or <=",
    "&&|and\\b": "'and' is ∧ or &",
    "->": "implication is ⇒ or =>; a function arrow is → or -->; a pair is ↦ or |->",
    "%": "the remainder is mod",
    "[?\ufffd]": "a symbol may have been lost in saving; save the file as UTF-8",
}


@cache
def _parser() -> Lark:
    return parser("formula", start=["formula", "actions", "definition"], transformer=Builder())


def _parse(text: str, start: str) -> Any:
    try:
        return _parser().parse(text.translate(_LOOK_ALIKES), start=start)
    except UnexpectedCharacters as error:
        offset = error.pos_in_stream or 0
        hint = _habit(text, offset) or "this is not a symbol of Event-B"
        raise FormulaError(offset, "syntax", f"unexpected {error.char!r}", hint) from None
    except UnexpectedToken as error:
        raise _unexpected(text, start, error) from None
    except RecursionError:
        raise _too_deep() from None


def _habit(text: str, offset: int) -> str:
    """The hint for a foreign spelling that covers the offset."""
    for spelling, hint in _HABITS.items():
        for start in (offset, max(offset - 1, 0)):
            if (match := re.compile(spelling).match(text, start)) and match.end() > offset:
                return hint
    return ""


def _unexpected(text: str, start: str, error: UnexpectedToken) -> FormulaError:
    token, expected = error.token, error.expected
    if "NUMBER" in expected:
        hint = "a name, a number or a parenthesis should come here"
    elif any(text.count(left) != text.count(right) for left, right in ("()", "[]", "{}")):
        hint = "check that the brackets are balanced"
    elif start == "actions" and "ADD" not in expected:
        hint = "an action is x ≔ E, x :∈ S or x :∣ P"
    elif start == "definition" and not any(sign in text for sign in ("≙", "==")):
        hint = "a definition is name(p, …) ≙ formula"
    elif token.type == "_BECOMES":
        hint = "an assignment belongs after 'then'; a predicate compares with ="
    else:
        hint = "an operator, a label or a keyword may be missing or misspelt here"
    if token.type == "$END":
        return FormulaError(len(text.rstrip()), "syntax", "the formula ends too early", hint)
    offset = token.start_pos or 0
    hint = (start != "definition" and _habit(text, offset)) or hint
    return FormulaError(offset, "syntax", f"unexpected {quoted(token)}", hint)


def _check_nesting(text: str, terms: Sequence[Term]) -> None:
    level = list(terms) if len(text) > limits.NESTING else []
    for _ in range(limits.NESTING):
        if not (level := list({id(p): p for term in level for p in term.parts}.values())):
            return
    raise _too_deep()


def _too_deep() -> FormulaError:
    message = f"this formula passes the nesting limit of {limits.NESTING} levels"
    return FormulaError(0, "limit", message, "split it into several")


@lru_cache(maxsize=4096)
def parse_term(text: str) -> Term:
    term = cast(Term, _parse(text, "formula"))
    _check_nesting(text, [term])
    return term


@lru_cache(maxsize=4096)
def parse_actions(text: str) -> tuple[Assignment, ...]:
    """One assignment, or several where the author left out their labels."""
    actions = cast(tuple[Assignment, ...], _parse(text, "actions"))
    _check_nesting(text, [term for a in actions for term in (*a.values, a.index) if term])
    return actions


def parse_definition(text: str) -> Definition:
    definition = cast(Definition, _parse(text, "definition"))
    _check_nesting(text, [definition.body])
    return definition
