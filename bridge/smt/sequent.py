"""The question put to a solver, and what its hypotheses say of the shape of its names."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from bridge.formula.build import conjuncts
from bridge.formula.operators import FUNCTION_ARROWS, Op
from bridge.formula.tree import Apply, Binder, Name, Term, free_names, is_op, subterms
from bridge.formula.types import REAL, Power, Type, is_scalar, leaves, member_type
from bridge.obligations.obligation import Hypothesis, Role


@dataclass(frozen=True)
class Enumeration:
    """A carrier set with no members but these."""

    carrier: Type
    members: tuple[Name, ...]
    distinct: bool


@dataclass(frozen=True)
class Shape:
    """Facts that follow from the hypotheses, and that the encoding builds in."""

    enumerations: tuple[Enumeration, ...]
    functions: frozenset[Name]
    scalar: bool  # No name stands for a set.
    real: bool  # It has reals, so codes for members had better be reals too.


@dataclass(frozen=True)
class Sequent:
    hypotheses: tuple[Hypothesis, ...]
    goal: Term

    def assuming(self, predicates: Iterable[Term], label: str = "") -> "Sequent":
        added = tuple(Hypothesis(label, predicate, Role.OTHER, "") for predicate in predicates)
        return replace(self, hypotheses=self.hypotheses + added)

    @property
    def terms(self) -> list[Term]:
        return [*(hypothesis.predicate for hypothesis in self.hypotheses), self.goal]

    @cached_property
    def names(self) -> dict[str, Name]:
        return free_names(self.terms)

    @cached_property
    def shape(self) -> Shape:
        enumerations: dict[Type, Enumeration] = {}
        functions = set()
        for hypothesis in self.hypotheses:
            for fact in _facts(hypothesis.predicate):
                if isinstance(fact, Name):
                    functions.add(fact)
                elif fact.distinct or fact.carrier not in enumerations:
                    enumerations[fact.carrier] = fact
        profiles = [profile(term) for term in self.terms]
        return Shape(
            tuple(enumerations.values()),
            frozenset(functions),
            all(each.scalar for each in profiles),
            any(REAL in each.types for each in profiles),
        )

    @cached_property
    def types(self) -> frozenset[Type]:
        return frozenset().union(*(profile(term).types for term in self.terms))


@dataclass(frozen=True)
class Profile:
    scalar: bool
    types: frozenset[Type]  # The basic types and carrier sets in it.
    operators: frozenset[Op]
    size: int


@lru_cache(maxsize=50_000)
def profile(term: Term) -> Profile:
    nodes = list(subterms(term))
    types = {node.type for node in nodes}
    names = [node for node in nodes if isinstance(node, Name)]
    nested = any(isinstance(of, Power) and isinstance(of.member, Power) for of in types)
    return Profile(
        not nested and all(is_scalar(name.type) for name in names),
        frozenset(leaf for of in types for leaf in leaves(of)),
        frozenset(node.op for node in nodes if isinstance(node, Apply | Binder)),
        len(nodes),
    )


@lru_cache(maxsize=50_000)
def _facts(predicate: Term) -> tuple[Enumeration | Name, ...]:
    return tuple(fact for part in conjuncts(predicate) for fact in _stated(part))


def _stated(fact: Term) -> Iterator[Enumeration | Name]:
    match fact:
        case Apply(Op.IN, (Name() as function, arrow)) if is_op(arrow, *FUNCTION_ARROWS):
            yield function
        case Apply(Op.PARTITION, (Apply(Op.CARRIER) as carrier, *parts)):
            yield from _enumeration(carrier, parts, all(len(part.parts) == 1 for part in parts))
        case Apply(Op.EQ, (Apply(Op.CARRIER) as carrier, listed)):
            yield from _enumeration(carrier, [listed], distinct=False)
        case Apply(Op.EQ, (listed, Apply(Op.CARRIER) as carrier)):
            yield from _enumeration(carrier, [listed], distinct=False)


def _enumeration(carrier: Term, parts: list[Term], distinct: bool) -> Iterator[Enumeration]:
    members = [member for part in parts for member in part.parts]
    names = tuple(dict.fromkeys(member for member in members if isinstance(member, Name)))
    if members and len(names) == len(members) and all(is_op(part, Op.LISTED) for part in parts):
        yield Enumeration(member_type(carrier.type), names, distinct)


def enumerations(predicates: Iterable[Term]) -> list[Enumeration]:
    return [fact for each in predicates for fact in _facts(each) if isinstance(fact, Enumeration)]
