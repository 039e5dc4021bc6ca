"""Places in a user's files, and what is wrong there."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

_EXCERPT_WIDTH = 160
_QUOTED_WIDTH = 60


@dataclass(frozen=True, order=True)
class Location:
    """A line and column, with the text to show for it."""

    file: str
    line: int = 1
    column: int = 1
    excerpt: str = ""
    caret: int = 0
    within: str = ""  # In XML, whose lines say little: the event and the label.

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True, order=True)
class Diagnostic:
    """An error or a warning. Its code is stable; its wording is not."""

    location: Location
    code: str
    message: str
    hint: str = ""

    def render(self, severity: str = "error") -> str:
        where = self.location
        within = f"in {where.within}: " if where.within else ""
        lines = [f"{where}: {severity}: {within}{self.message} [{self.code}]"]
        if where.excerpt.strip():
            skipped = max(0, where.caret - _EXCERPT_WIDTH + 40)
            lines.append("    " + where.excerpt[skipped : skipped + _EXCERPT_WIDTH].rstrip())
            lines.append("    " + " " * (where.caret - skipped) + "^")
        if self.hint:
            lines.append(f"  hint: {self.hint}")
        return "\n".join(map(printable, lines))


class InputError(Exception):
    """Input that cannot be used. `diagnostics` holds every independent error."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = tuple(sorted(set(diagnostics)))

    def __str__(self) -> str:
        return "\n".join(diagnostic.render() for diagnostic in self.diagnostics)


class FormulaError(Exception):
    """A fault at an offset of one formula; whoever knows the file makes it a diagnostic."""

    def __init__(self, offset: int, code: str, message: str, hint: str = "") -> None:
        super().__init__(message)
        self.offset, self.code, self.message, self.hint = offset, code, message, hint


def file_error(file: object, code: str, message: str, hint: str = "") -> InputError:
    """An error about a file or folder as a whole."""
    return InputError(Diagnostic(Location(str(file)), code, message, hint))


def suggestion(name: str, known: Iterable[str], otherwise: str = "") -> str:
    """A hint that names the nearest known name, if one is near."""
    by_case = {other.casefold(): other for other in sorted(known) if other != name}
    near = get_close_matches(name.casefold(), by_case, n=1, cutoff=0.5)
    return f"did you mean '{by_case[near[0]]}'?" if near else otherwise


def quoted(text: str) -> str:
    """A piece of the input for a message, cut short if it is long."""
    return f"'{text if len(text) <= _QUOTED_WIDTH else text[:_QUOTED_WIDTH] + '…'}'"


def printable(text: str) -> str:
    """The text on one line, without characters that a terminal or a script would act on."""
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() or "\ue100" <= c <= "\ue103" else " " if c.isspace() else "\ufffd"
        for c in text
    )
