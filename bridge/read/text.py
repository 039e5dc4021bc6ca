"""Reads textual Event-B: the form of Camille, and the dialects of CamilleX, rossi and others."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from itertools import accumulate
from typing import Any

from lark import Lark, Token, Tree, UnexpectedToken
from lark.lexer import Lexer

from bridge.diagnostics import Diagnostic, InputError, Location, quoted
from bridge.model.syntax import (
    Component,
    Context,
    Convergence,
    Event,
    Item,
    Machine,
    Reading,
    Span,
    Word,
)
from bridge.read.comments import Comments
from bridge.read.grammar import parser
from bridge.read.items import Content, read_items
from bridge.read.scanner import Scanner

_OPENING = re.compile(
    r"\s*(context|machine)\s+\S+\s+((extends|sets|constants|definitions|axioms|theorems|refines"
    r"|sees|includes|variables|invariants|variant|events|end)\b|[^@.]*\s@\w)",
    re.IGNORECASE,
)
_SPELLINGS = {"CONVERGENCE": "convergent", "LABEL": "@label", "NAME": "a name", "$END": "nothing"}


class _Scanned(Lexer):
    """Hands Lark the tokens that the scanner made."""

    def __init__(self, _: object) -> None:
        pass

    def lex(self, tokens: Any) -> Iterator[Token]:  # type: ignore[override]
        yield from tokens


@cache
def _parser() -> Lark:
    return parser("structure", start="component", lexer=_Scanned)


def _meant_keyword(word: str, keywords: list[str]) -> str:
    near = get_close_matches(word.lower(), keywords, n=1, cutoff=0.7)
    return f"did you mean '{near[0]}'?" if near and near[0] != word.lower() else ""


def looks_like_model(text: str) -> bool:
    """For files whose name does not say what they hold."""
    return _OPENING.match(Comments(text).blanked) is not None


def read_text(file: str, text: str) -> Reading:
    return _TextReader(file, text).read()


class _TextReader:
    def __init__(self, file: str, text: str) -> None:
        self.file = file
        self.lines = tuple(text.split("\n"))
        self.starts = [0, *accumulate(len(line) + 1 for line in self.lines)]
        self.comments = Comments(text)
        self.text = self.comments.blanked
        self.reading = Reading()

    def read(self) -> Reading:
        if self.comments.unclosed is not None:
            where = self._locate(self.comments.unclosed)
            error = Diagnostic(where, "syntax", "this comment is never closed", "end it with */")
            return Reading(errors=[error])
        scanner = Scanner(self.text)
        while not scanner.at_end():
            tokens = list(scanner.component())
            try:
                tree = self._parse(tokens)
                self.comments.attach(tokens, last=scanner.at_end())
                self.reading.components.append(self._component(tree))
            except InputError as error:
                self.reading.errors += error.diagnostics
                self.reading.unreadable.update(map(str, tokens[1:2]))
                scanner.skip_to_next_component((tokens[0].start_pos or 0) + 1)
        return self.reading

    def _parse(self, tokens: list[Token]) -> Tree[Token]:
        try:
            return _parser().parse(tokens)
        except UnexpectedToken as error:
            raise InputError(self._unexpected(error, tokens)) from None

    def _unexpected(self, error: UnexpectedToken, tokens: list[Token]) -> Diagnostic:
        token: Token = error.token
        where = self._locate(token.start_pos or 0)
        if token.type == "INCLUDES":
            message = f"'{token}' is machine inclusion, a plug-in that is not part of Event-B"
            return Diagnostic(where, "unsupported", message, "write out the flattened machine")
        if token.type == "$END":
            where = self._locate((tokens[-1].start_pos or 0) + len(tokens[-1]))
            message = "the file ends inside a component"
            return Diagnostic(where, "syntax", message, "close each event and component with 'end'")
        if error.expected <= {"FORMULA", "THEOREM"}:
            message = "a label has no formula"
            return Diagnostic(where, "syntax", message, "put a space between label and formula")
        words = sorted(_SPELLINGS.get(kind, kind.strip("_").lower()) for kind in error.expected)
        # A misspelt keyword passes for one more name in a list, and the token after it fails.
        before = [each for each in tokens if (each.start_pos or 0) < (token.start_pos or 0)]
        for suspect in (token, *before[-1:]):
            if suspect.type == "NAME" and (hint := _meant_keyword(suspect, words)):
                where = self._locate(suspect.start_pos or 0)
                return Diagnostic(where, "syntax", f"unexpected {quoted(suspect)}", hint)
        hint = "expected " + ", ".join(words)
        return Diagnostic(where, "syntax", f"unexpected {quoted(token)}", hint)

    def _locate(self, offset: int) -> Location:
        line = bisect_right(self.starts, offset)
        column = offset - self.starts[line - 1]
        return Location(self.file, line, column + 1, self.lines[line - 1], column)

    def word(self, token: Token, text: str | None = None) -> Word:
        offset = token.start_pos or 0
        comment = self.comments.at(offset)
        return Word(str(token) if text is None else text, self._locate(offset), comment)

    def _component(self, tree: Tree[Any]) -> Component:
        keyword, name, *parts = tree.children
        assert isinstance(keyword, Token)
        assert isinstance(name, Token)
        clauses = _Clauses(self, parts)
        if keyword.type == "CONTEXT":
            return Context(
                self.word(name),
                clauses.words("EXTENDS"),
                clauses.words("SETS"),
                clauses.words("CONSTANTS"),
                clauses.items("DEFINITIONS", Content.DEFINITION),
                clauses.items("AXIOMS") + clauses.items("THEOREMS"),
            )
        return Machine(
            self.word(name),
            clauses.words("REFINES"),
            clauses.words("SEES"),
            clauses.words("VARIABLES"),
            clauses.items("INVARIANTS") + clauses.items("THEOREMS"),
            clauses.items("VARIANT"),
            tuple(self._event(part) for part in parts if part.data == "event"),
        )

    def _event(self, tree: Tree[Any]) -> Event:
        *prefix, name = (child for child in tree.children if isinstance(child, Token))
        clauses = _Clauses(self, [child for child in tree.children if isinstance(child, Tree)])
        statuses = [*map(str, prefix), *(word.text for word in clauses.words("STATUS"))]
        return Event(
            self.word(name),
            Convergence[statuses[-1].upper()] if statuses else Convergence.ORDINARY,
            clauses.words("REFINES") + clauses.words("EXTENDS"),
            "EXTENDS" in clauses.children,
            clauses.words("ANY"),
            clauses.items("WHERE"),
            clauses.items("WITH"),
            clauses.items("THEN", Content.ACTION),
            *map(clauses.items, ("EVOLVE", "WHILE", "UNTIL", "MAINTAINS")),
        )

    def items(self, tree: Tree[Any], content: Content, theorem: bool) -> list[Item]:
        tokens = {token.type: token for token in tree.children if isinstance(token, Token)}
        formula, marker = tokens["FORMULA"], tokens.get("LABEL")
        text = str(marker)[1:].removesuffix(":") if marker else ""
        label = self.word(marker or formula, text)
        if marker and not text:
            hint = "write the label right after the @"
            self.reading.errors.append(Diagnostic(label.location, "syntax", "empty label", hint))
        span = Span(str(formula), self._locate(formula.start_pos or 0), self.lines)
        return read_items(label, span, content, theorem or "THEOREM" in tokens, self.reading)


class _Clauses:
    """The clauses of one component or event, by keyword."""

    def __init__(self, reader: _TextReader, trees: list[Any]) -> None:
        self.reader = reader
        self.children: dict[str, list[Any]] = {}
        for tree in trees:
            if tree.data == "clause":
                keyword, *children = tree.children
                self.children.setdefault(keyword.type, []).extend(children)

    def words(self, keyword: str) -> tuple[Word, ...]:
        return tuple(map(self.reader.word, self.children.get(keyword, ())))

    def items(self, keyword: str, content: Content = Content.TERM) -> tuple[Item, ...]:
        return tuple(
            item
            for tree in self.children.get(keyword, ())
            for item in self.reader.items(tree, content, theorem=keyword == "THEOREMS")
        )
