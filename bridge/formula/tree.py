"""The formula tree. Predicates and expressions are both terms; their types tell them apart."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from hashlib import sha256

from bridge.formula.caching import cached
from bridge.formula.operators import Op
from bridge.formula.types import UNTYPED, Type


@dataclass(frozen=True, eq=False, kw_only=True)
class Term:
    """An immutable node. Two terms are equal when they differ at most in bound names."""

    written: Term | None = field(default=None, repr=False)  # How the author put it; display only.
    at: int = field(default=0, repr=False)  # Its offset in the formula's text.
    type: Type = UNTYPED

    @property
    def parts(self) -> tuple[Term, ...]:
        return ()

    @cached
    def free(self) -> dict[str, Name]:
        """The free names, in the order in which they first occur."""
        names: dict[str, Name] = {}
        for part in self.parts:
            names.update(part.free)
        if isinstance(self, Binder):
            for bound in self.names:
                names.pop(bound.text, None)
        return names

    @cached
    def digest(self) -> bytes:
        """Identifies the term across runs and releases; the ledger's fingerprints rest on it."""
        return _digest(self, ())

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Term) and self.digest == other.digest)

    def __hash__(self) -> int:
        return hash(self.digest)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "free"}

    def mentions(self, names: Iterable[str]) -> bool:
        return not self.free.keys().isdisjoint(names)


@dataclass(frozen=True, eq=False)
class Name(Term):
    text: str

    @property
    def free(self) -> dict[str, Name]:
        return {self.text: self}

    @property
    def primed(self) -> Name:
        return Name(self.text + "'", type=self.type)


@dataclass(frozen=True, eq=False)
class Number(Term):
    value: Fraction


@dataclass(frozen=True, eq=False)
class Apply(Term):
    op: Op
    args: tuple[Term, ...] = ()

    @property
    def parts(self) -> tuple[Term, ...]:
        return self.args


@dataclass(frozen=True, eq=False)
class Binder(Term):
    """A quantifier or integrand with one argument, or a set former with a predicate and a term."""

    op: Op
    names: tuple[Name, ...]
    args: tuple[Term, ...]

    @property
    def parts(self) -> tuple[Term, ...]:
        return self.args


def subterms(*terms: Term) -> Iterator[Term]:
    """Every node of the terms, each shared node once."""
    seen: set[int] = set()
    stack = list(reversed(terms))
    while stack:
        term = stack.pop()
        if id(term) not in seen:
            seen.add(id(term))
            yield term
            stack.extend(reversed(term.parts))


def free_names(terms: Iterable[Term]) -> dict[str, Name]:
    return {text: name for term in terms for text, name in term.free.items()}


def is_op(term: Term, *ops: Op) -> bool:
    return isinstance(term, (Apply, Binder)) and term.op in ops


def _digest(term: Term, bound: tuple[str, ...]) -> bytes:
    """A bound name counts by its position among the binders around it, a free one by its text."""
    match term:
        case Apply():
            head = term.op.value
        case Name(text):
            head = f"#{bound.index(text)}" if text in bound else f"${text}"
        case Number(value):
            head = f"{value.numerator:x}/{value.denominator:x}"
        case Binder(op, names):
            head = op.value + ",".join([name.type.text for name in names])
            bound = (*[name.text for name in names], *bound)
        case _:
            raise TypeError(term)
    parts = [_digest(p, bound) if bound and p.mentions(bound) else p.digest for p in term.parts]
    return sha256(f"{head}:{term.type.text}\0".encode() + b"".join(parts)).digest()
