"""Cuts a text file into keywords, names, labels and whole formulas.

No keyword is reserved: a word is one only where a clause can start, and where what follows
fits that clause.
"""

import re
from collections.abc import Iterator

from lark import Token


def _table(words: str, **aliases: str) -> dict[str, str]:
    return {word: word.upper() for word in words.split()} | aliases | {"end": "_END"}


_STATUSES = dict.fromkeys(("ordinary", "convergent", "anticipated"), "CONVERGENCE")
_KEYWORDS = {
    "file": {"context": "CONTEXT", "machine": "MACHINE"},
    "context": _table("extends sets constants definitions axioms theorems theorem"),
    "machine": _table(
        "refines sees variables invariants theorems theorem variant includes",
        events="_EVENTS",
        variants="VARIANT",
    ),
    "events": _table("", event="_EVENT", **_STATUSES),
    "event": _table(
        "refines extends status any where with then evolve while until maintains theorem",
        when="WHERE",
        begin="THEN",
        witness="WITH",
        synchronises="INCLUDES",
    ),
}
_NAME_LISTS = {"EXTENDS", "SETS", "CONSTANTS", "REFINES", "SEES", "VARIABLES", "ANY"}
_FOLLOWED_BY_NAME = {"CONTEXT", "MACHINE", "_EVENT"}
_FOLLOWED_BY_FORMULA = {"VARIANT", "THEN", "LABEL"}
_NEW_WORDS = {"definitions", "evolve", "while", "until", "maintains", "witness"}

_GAP = re.compile(r"[\s,]*")
_CHUNK = re.compile(r"@\S*|[^\s,@]+")
_WORD = re.compile(r"\w+(?![\w'])")
_FORMULA_PART = re.compile(r"@|\w+'?|\S")
_OPERATOR_WORD = r"(?:or|mod|circ|oftype)\b"
_ASSIGNS = re.compile(r"\s*\w+\s*(?:\(|(?:,\s*\w+\s*)*(?:≔|:[=∈:∣|]))")
_CONTINUES = re.compile(rf"\s*(?:[^\w\s@(\[{{¬∀∃!#%⊤⊥∅⋃⋂∫−\-]|{_OPERATOR_WORD}(?!\s*[:≔]))")
_EXTENDS_OPERAND = re.compile(r"\s*[(\[−-]")
_ENDS_OPERAND = re.compile(rf"(?!{_OPERATOR_WORD}|not$)(?:\w+'?|[)\]}}∅⊤⊥∼~’′])$")


class Scanner:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.place = "file"

    def component(self) -> Iterator[Token]:
        """The tokens up to the `end` of the next component."""
        self.place, previous, in_list = "file", "", False
        while chunk := self._chunk(self.position):
            token = self._token(chunk, previous, in_list)
            self.position = (token.start_pos or 0) + len(token)
            yield token
            if token.type == "_END" and self.place != "event":
                return
            self._move(token.type)
            in_list = token.type in _NAME_LISTS or (in_list and token.type == "NAME")
            previous = "LABEL" if (previous, token.type) == ("LABEL", "THEOREM") else token.type

    def at_end(self) -> bool:
        return self._chunk(self.position) is None

    def skip_to_next_component(self, after: int) -> None:
        start = re.compile(r"^[ \t]*(?:context|machine)[ \t]+\w", re.IGNORECASE | re.MULTILINE)
        match = start.search(self.text, after)
        self.position = match.start() if match else len(self.text)

    def _move(self, kind: str) -> None:
        places = {"_EVENTS": "events", "_EVENT": "event", "_END": "events"}
        self.place = places.get(
            kind, kind.lower() if kind in ("CONTEXT", "MACHINE") else self.place
        )

    def _chunk(self, position: int) -> re.Match[str] | None:
        gap = _GAP.match(self.text, position)
        return _CHUNK.match(self.text, gap.end() if gap else position)

    def _token(self, chunk: re.Match[str], previous: str, in_list: bool) -> Token:
        start = chunk.start()
        if chunk[0].startswith("@"):
            return Token("LABEL", chunk[0], start)
        if previous in _FOLLOWED_BY_NAME:
            return Token("NAME", chunk[0], start)
        word = _WORD.match(self.text, start)
        if word and previous == "STATUS" and word[0].lower() in _STATUSES:
            return Token("CONVERGENCE", word[0], start)
        if word and (kind := self._keyword(word)):
            if previous in _FOLLOWED_BY_FORMULA:
                is_keyword = kind == "THEOREM" or self._replaces_formula(word, kind, previous)
            else:
                is_keyword = not in_list or (word[0] == chunk[0] and self._fits(word, kind))
            if is_keyword:
                return Token(kind, word[0], start)
        if previous in _FOLLOWED_BY_FORMULA:
            return Token("FORMULA", self.text[start : self._formula_end(start)].rstrip(), start)
        return Token("NAME", chunk[0], start)

    def _keyword(self, word: re.Match[str]) -> str | None:
        kind = _KEYWORDS[self.place].get(word[0].lower())
        follows = self.text[word.end() : word.end() + 1]
        return None if follows == "," or _CONTINUES.match(self.text, word.end()) else kind

    def _replaces_formula(self, word: re.Match[str], kind: str, previous: str) -> bool:
        """Whether a keyword stands where a formula could start. `@g begin(t) < 9` is a formula."""
        operand_follows = _EXTENDS_OPERAND.match(self.text, word.end())
        return not (previous == "LABEL" and operand_follows) and self._fits(word, kind)

    def _fits(self, word: re.Match[str], kind: str) -> bool:
        """Whether what follows a word suits the clause that it would start."""
        following = self._chunk(word.end())
        after = following[0].lower() if following else ""
        if kind == "_END":
            return after in ("", "end", "context", "machine", "event", *_STATUSES)
        if kind == "_EVENTS":
            return after in ("event", "end", *_STATUSES)
        if kind == "STATUS":
            return after in _STATUSES
        if kind == "THEN" and word[0].lower() == "begin":
            return after[:1] == "@" or after == "end" or bool(_ASSIGNS.match(self.text, word.end()))
        if kind in ("VARIANT", "INCLUDES"):
            return after not in ("invariants", "events", "end")
        if kind in _NAME_LISTS or kind == "THEN":
            return True
        if after.startswith("@") or after == "theorem":
            return True
        # An empty clause is plausible only at the start of a line.
        alone = self._starts_line(word) and word[0].lower() not in _NEW_WORDS
        return alone and after in _KEYWORDS[self.place]

    def _starts_line(self, word: re.Match[str]) -> bool:
        return not self.text[self.text.rfind("\n", 0, word.start()) + 1 : word.start()].strip()

    def _formula_end(self, start: int) -> int:
        """A formula runs to the next label, or to a keyword that cannot be one of its names."""
        previous = ""
        for part in _FORMULA_PART.finditer(self.text, start):
            if part[0] == "@":
                return part.start()
            if previous and part[0].lower() in _KEYWORDS[self.place]:
                kind = self._keyword(part)
                if kind and (_ENDS_OPERAND.match(previous) or self._cuts_short(part, kind)):
                    return part.start()
            previous = part[0]
        return len(self.text)

    def _cuts_short(self, word: re.Match[str], kind: str) -> bool:
        """Whether a keyword stands where an unfinished formula still wants an operand."""
        if word[0] in ("end", "then", "events", "theorem", "where", "with", "axioms", "variant"):
            return self._fits(word, kind)
        return word[0] in ("END", "THEN", "EVENTS") and self._starts_line(word)
