"""Chooses the hypotheses that are likely to matter."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import chain

from bridge.formula.operators import Op
from bridge.formula.profile import profile
from bridge.formula.tree import Apply, Name, Term, free_names, is_op
from bridge.formula.types import INT, REAL
from bridge.obligations.obligation import Hypothesis
from bridge.search.subgoal import Subgoal, is_local


def connected(subgoal: Subgoal) -> Subgoal | None:
    """Without the numbers that no chain of hypotheses links to the goal; None if there are none."""
    names, size = set(subgoal.goal.free), 0
    while size < len(names):
        size = len(names)
        names.update(
            n for h in subgoal.hypotheses if h.predicate.mentions(names) for n in h.predicate.free
        )
    if not names or all(
        n.type not in (INT, REAL) or text in names for text, n in subgoal.names.items()
    ):
        return None

    def stays(predicate: Term) -> bool:
        return predicate.mentions(names) or not profile(predicate).types & {INT, REAL}

    return replace(subgoal, hypotheses=tuple(h for h in subgoal.hypotheses if stays(h.predicate)))


def relevant(subgoal: Subgoal) -> Iterator[Subgoal]:
    """Growing choices of hypotheses, by how closely their names relate them to the goal."""
    size = -1
    for choice in _choices(subgoal):
        if size < len(choice) < len(subgoal.hypotheses):
            size = len(choice)
            yield replace(subgoal, hypotheses=tuple(choice))


def _choices(subgoal: Subgoal) -> Iterator[list[Hypothesis]]:
    """The first mostly suffices, so each is worked out only at need."""
    known = [(h, h.predicate.free, _subject(h.predicate)) for h in subgoal.hypotheses]

    def names_of(hypotheses: Iterable[Hypothesis]) -> set[str]:
        return set(free_names([subgoal.goal, *(h.predicate for h in hypotheses)]))

    def chosen(names: set[str], more: Iterable[Hypothesis]) -> list[Hypothesis]:
        """With those that say what one of the names is, or that speak of nothing else."""
        kept = set(map(id, more))
        return [
            h
            for h, free, subject in known
            if id(h) in kept
            or subject in names
            or (names.issuperset(free) and not _is_law(h.predicate))
        ]

    local = list(filter(is_local, subgoal.hypotheses))
    goal = set(subgoal.goal.free) or names_of(local)
    near = [h for h in local if h.predicate.mentions(goal)]
    typed_by = names_of([h for h, _, subject in known if subject in goal])
    yield chosen(goal, near + [h for h, _, subject in known if subject in typed_by])

    uses = Counter(chain.from_iterable([free for _, free, _ in known]))

    def rarest(names: Iterable[str]) -> int:
        return min(map(uses.__getitem__, names))

    def mostly_about(names: set[str], tolerance: float) -> Iterator[Hypothesis]:
        """A hypothesis is mostly about its rarest names."""
        for h, free, _ in known:
            if (shared := names.intersection(free)) and rarest(shared) <= tolerance * rarest(free):
                yield h

    names = names_of(near)
    yield (second := chosen(names, [*local, *mostly_about(names, 1.0)]))
    names = names_of(second)
    wider = [h for h in subgoal.hypotheses if h.predicate.mentions(goal) or _is_law(h.predicate)]
    yield chosen(names, [*second, *wider, *mostly_about(names, 1.5)])


def by_relevance(subgoal: Subgoal) -> list[Hypothesis]:
    """All the hypotheses: the event's own, the choices of `relevant` in turn, and then the rest."""
    uses = Counter(name for h in subgoal.hypotheses for name in h.predicate.free)
    local = [h for h in subgoal.hypotheses if is_local(h)]
    near = free_names(h.predicate for h in local)

    def distance(h: Hypothesis) -> float:
        """The share of its names that are new, where a rare name counts for more."""
        weights = {name: 1 / uses[name] for name in h.predicate.free}
        known = sum(
            w * (1 if n in subgoal.goal.free else 0.5 * (n in near)) for n, w in weights.items()
        )
        return 1 - known / (sum(weights.values()) or 1)

    tiers = [choice.hypotheses for choice in (*relevant(subgoal), subgoal)]
    ordered = [*local, *(h for tier in tiers for h in sorted(tier, key=distance))]
    return list({id(h): h for h in ordered}.values())


def neighbourhoods(subgoal: Subgoal) -> Iterator[Subgoal]:
    """Each universal fact of the last component, with just the facts that say what its names are.

    The goal ⊥ relates to nothing, so a contradiction among many axioms is looked for in these.
    """
    known = subgoal.hypotheses
    for centre in known:
        if centre.component != known[-1].component or not is_op(centre.predicate, Op.FORALL):
            continue
        near, size = [centre], 0
        while size < len(near):
            size, names = len(near), set(free_names(h.predicate for h in near))
            near = [h for h in known if h is centre or _subject(h.predicate) in names]
        if len(near) < len(known):
            yield replace(subgoal, hypotheses=tuple(near))


@lru_cache(maxsize=50_000)
def _subject(predicate: Term) -> str | None:
    """The name of which it says what it is, as `f ∈ A → B` does of `f`."""
    match predicate:
        case Apply(Op.IN | Op.SUBSET | Op.EQ | Op.PARTITION | Op.FINITE, (Name(text), *_)):
            return text
    return None


def _is_law(predicate: Term) -> bool:
    """Whether it is mathematics, about nothing in the model."""
    return not predicate.free and is_op(predicate, Op.FORALL)
