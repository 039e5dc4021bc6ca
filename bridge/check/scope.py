"""The names that a formula may use."""

from __future__ import annotations

from dataclasses import dataclass, field

from bridge.formula.types import Type
from bridge.model.checked import Macro


@dataclass
class Scope:
    """A declared name has the type None until some formula gives it one."""

    types: dict[str, Type | None] = field(default_factory=dict)
    carriers: frozenset[str] = frozenset()
    definitions: dict[str, Macro] = field(default_factory=dict)
    barred: dict[str, str] = field(default_factory=dict)  # Known names that are off limits: why.

    def extended(
        self, types: dict[str, Type | None] | None = None, barred: dict[str, str] | None = None
    ) -> Scope:
        return Scope(
            self.types | (types or {}),
            self.carriers,
            self.definitions,
            self.barred | (barred or {}),
        )

    def __contains__(self, name: object) -> bool:
        return name in self.types or name in self.definitions or name in self.barred
