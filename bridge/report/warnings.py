"""Things in a valid model that its author should know of."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from bridge.diagnostics import Diagnostic, Location
from bridge.model.checked import Development

INCONSISTENT_AXIOMS = "inconsistent-axioms"


@dataclass(frozen=True)
class ModelWarning:
    kind: str
    development: str
    component: str
    event: str | None
    message: str
    location: Location = field(repr=False)
    labels: tuple[str, ...] = ()  # Those at fault.

    def to_json(self) -> dict[str, object]:
        fields = {name: value for name, value in vars(self).items() if name != "location"}
        return fields | {
            "labels": list(self.labels),
            "file": self.location.file,
            "line": self.location.line,
        }

    def render(self) -> str:
        severity = "error" if self.kind == INCONSISTENT_AXIOMS else "warning"
        return Diagnostic(self.location, self.kind, self.message).render(severity)


def notices(development: Development) -> Iterator[ModelWarning]:
    for notice in development.warnings:
        found = notice.diagnostic
        message = f"{found.message}; {found.hint}" if found.hint else found.message
        yield ModelWarning(
            found.code, development.name, notice.component, notice.event, message, found.location
        )
