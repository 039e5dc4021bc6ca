"""The script of a query. The kernel translates each formula by itself, so each is done once."""

import threading
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache, reduce
from operator import or_

from bridge.formula.build import BOTTOM, negation
from bridge.formula.enumerations import enumerations
from bridge.formula.profile import profile
from bridge.formula.tree import Term
from bridge.formula.types import Type
from bridge.kernel.smt.encoder import translate
from bridge.kernel.smt.query import Encoding, Query, Shape, declared_function
from bridge.kernel.smt.script import Fragment, Needs, Script, assemble
from bridge.kernel.smt.terms import Pysmt

_MOST_NODES = 100_000  # pysmt keeps every node that it has made.
_of_thread = threading.local()


@lru_cache(maxsize=32)
def translator(shape: Shape) -> Callable[[Term], Fragment]:
    done: dict[bytes, Fragment] = {}

    def fragment(predicate: Term) -> Fragment:
        """Only the part of the shape that the predicate speaks of matters to it."""
        if predicate.digest not in done:
            types = profile(predicate).types if shape.enumerations else ()
            listed = tuple([each for each in shape.enumerations if each.carrier in types])
            functions = shape.functions and shape.functions.intersection(predicate.free.values())
            done[predicate.digest] = _translated(
                predicate, Shape(listed, functions, shape.encoding)
            )
        return done[predicate.digest]

    return fragment


@lru_cache(maxsize=256)
def _translator_of(
    declarations: tuple[Term, ...], encoding: Encoding
) -> Callable[[Term], Fragment]:
    return translator(Query(declarations, (), BOTTOM, encoding).shape)


@lru_cache(maxsize=20_000)
def _translated(predicate: Term, shape: Shape) -> Fragment:
    pysmt = getattr(_of_thread, "pysmt", None)
    if pysmt is None or len(pysmt.environment.formula_manager.formulae) > _MOST_NODES:
        pysmt = _of_thread.pysmt = Pysmt()
    return translate(predicate, shape, pysmt)


def script_of(
    query: Query, comments: Sequence[str] = (), watched: Sequence[Term] = (), named: bool = False
) -> Script:
    """`unsat` closes the query. A `named` hypothesis is `h.0`, `h.1` and so on in a core.

    The truth of each watched predicate can be asked for as `watched.0`, `watched.1` and so on.
    """
    fragment = _translator_of(query.declarations, query.encoding)
    commands = [
        ("", f"(define-fun watched.{at} () Bool {{}})", fragment(each))
        for at, each in enumerate(watched)
    ]
    for at, each in enumerate(query.hypotheses):
        command = f"(assert (! {{}} :named h.{at}))" if named else "(assert {})"
        commands.append((comments[at] if comments else "", command, fragment(each)))
    commands.append(("the goal, negated", "(assert {})", fragment(negation(query.goal))))
    return assemble(commands)


def needs_of(query: Query) -> Needs:
    """Those of its script, which need not be put together for that."""
    fragment = _translator_of(query.declarations, query.encoding)
    terms = (*query.hypotheses, negation(query.goal))
    return reduce(or_, {fragment(each).needs for each in terms})


def narrowed(query: Query, core: Collection[int]) -> tuple[Query, list[int]]:
    """The query cut to a core of its hypotheses, and the positions of what is left of its facts.

    A hypothesis that gives a set a handle stays, since the handle may have served as an instance.
    """
    fragment, first = _translator_of(query.declarations, query.encoding), len(query.declarations)
    kept = [at in core for at in range(len(query.hypotheses))]
    needed = [*(query.hypotheses[at] for at in core), negation(query.goal)]
    present = {line for each in needed for line in _handles(fragment(each))}
    for at, each in enumerate(query.hypotheses if not query.encoding.coded else ()):
        if not present.issuperset(handles := _handles(fragment(each))):
            kept[at] = True
            present.update(handles)
    hypotheses = tuple([each for each, keep in zip(query.hypotheses, kept, strict=True) if keep])
    declaring = relevant_declarations(query.declarations, [*hypotheses, query.goal])
    declarations = tuple([query.declarations[at] for at in declaring])
    positions = declaring + [first + at for at, keep in enumerate(kept) if keep]
    return replace(query, declarations=declarations, hypotheses=hypotheses), positions


def _handles(fragment: Fragment) -> list[str]:
    return [line for line in fragment.definitions if line.startswith("(declare-fun set.")]


def relevant_declarations(declarations: Iterable[Term], terms: Sequence[Term]) -> list[int]:
    """The positions of those that bear on the translation of the terms."""
    subjects = list(map(_subject, declarations))
    present: set[str | Type] = set()
    if any(isinstance(each, str) for each in subjects):
        present.update(*[term.free for term in terms])
    if any(isinstance(each, Type) for each in subjects):
        present.update(*{profile(term).types for term in terms})
    return [at for at, subject in enumerate(subjects) if subject in present]


@lru_cache(maxsize=10_000)
def _subject(declaration: Term) -> str | Type:
    function = declared_function(declaration)
    return function.text if function else enumerations([declaration])[0].carrier
