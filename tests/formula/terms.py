"""Typed terms from text, and trees in a form that leaves no doubt about their shape."""

from bridge.check.inference import infer
from bridge.check.scope import Scope
from bridge.formula.tree import Apply, Binder, Name, Number
from bridge.formula.types import BOOL, INT, PREDICATE, REAL, Given, Power, relation
from bridge.read.formulas import parse_term

TYPES = {
    **dict.fromkeys("abcnm", INT),
    **dict.fromkeys("xyzv", REAL),
    **dict.fromkeys("ABC", Power(INT)),
    **dict.fromkeys("fgr", relation(INT, INT)),
    "X": Power(REAL),
    "on": BOOL,
    "Car": Power(Given("Car")),
    "car": Given("Car"),
    "at": relation(Given("Car"), REAL),
}


def scope():
    return Scope(dict(TYPES), carriers=frozenset({"Car"}))


def predicate(text):
    return infer(scope(), [parse_term(text)], [PREDICATE])[0]


def expression(text, of=None):
    return infer(scope(), [parse_term(text)], [of])[0]


def shape(term):
    """Prefix notation, written without the project's printer."""
    match term:
        case Name(text):
            return text
        case Number(value):
            return str(value)
        case Apply(op, args):
            return f"({' '.join([op.name, *map(shape, args)])})"
        case Binder(op, names, args):
            return f"({op.name} [{' '.join(map(shape, names))}] {' '.join(map(shape, args))})"
    raise TypeError(term)
