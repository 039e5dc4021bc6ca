"""Simultaneous substitution that captures no name."""

from collections.abc import Container, Mapping
from dataclasses import replace
from itertools import count

from bridge.formula.tree import Apply, Binder, Name, Term, free_names


def fresh(text: str, taken: Container[str]) -> str:
    """The name itself if it is not taken, or else the first free numbered form of it."""
    if text not in taken:
        return text
    stem, prime, _ = text.partition("'")
    return next(name for n in count() if (name := f"{stem}{n}{prime}") not in taken)


def substitute(term: Term, values: Mapping[str, Term]) -> Term:
    """Put each value in place of the free occurrences of its name, all at once."""
    done: dict[int, Term] = {}

    def walk(node: Term) -> Term:
        if node.free.keys().isdisjoint(values.keys()):
            return node
        if id(node) not in done:
            done[id(node)] = rebuild(node)
        return done[id(node)]

    def rebuild(node: Term) -> Term:
        written = walk(node.written) if node.written else None
        match node:
            case Name(text):
                return replace(values[text], written=written) if written else values[text]
            case Apply(op, args):
                return Apply(op, tuple([walk(a) for a in args]), type=node.type, written=written)
            case Binder():
                return replace(_under_binder(node, values), written=written)
        raise TypeError(node)

    return walk(term) if values else term


def _under_binder(binder: Binder, values: Mapping[str, Term]) -> Binder:
    inner = {text: values[text] for text in binder.free if text in values}
    arriving = free_names(inner.values())
    taken = {*arriving, *binder.free, *(name.text for name in binder.names)}
    names = list(binder.names)
    for index, name in enumerate(names):
        if name.text in arriving:
            inner[name.text] = names[index] = Name(fresh(name.text, taken), type=name.type)
            taken.add(names[index].text)
    args = tuple([substitute(arg, inner) for arg in binder.args])
    return replace(binder, names=tuple(names), args=args)
