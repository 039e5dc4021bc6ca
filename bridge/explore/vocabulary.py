"""The names that a machine offers, and reading a formula in terms of them."""

from collections.abc import Iterable

from bridge.check.checker import Checker
from bridge.check.contexts import scope_of
from bridge.check.inference import infer
from bridge.diagnostics import InputError, file_error, suggestion
from bridge.formula.tree import Name, Term
from bridge.formula.types import Type
from bridge.model.checked import Development, Machine
from bridge.read.formulas import parse_term


def constants_of(machine: Machine) -> dict[str, Name]:
    return {name.text: name for context in machine.contexts for name in context.constants}


def read_formula(text: str, of: Type, machine: Machine, names: Iterable[Name] = ()) -> Term:
    """Typed amid the machine's contexts and some more names. Raises FormulaError."""
    scope = scope_of(machine.contexts, Checker(machine.name), machine.location)
    return infer(scope.extended({n.text: n.type for n in names}), [parse_term(text)], [of])[0]


def find_machine(developments: Iterable[Development], name: str) -> Machine:
    machines = [c for d in developments for c in d.components if isinstance(c, Machine)]
    found = [machine for machine in machines if machine.name == name]
    if not found:
        known = [machine.name for machine in machines]
        hint = suggestion(name, known, "the machines are: " + (", ".join(known) or "none"))
        raise file_error("--machine", "usage", f"there is no machine '{name}'", hint)
    if len(found) > 1:
        raise ambiguous("--machine", name, [machine.location.file for machine in found])
    return found[0]


def ambiguous(option: str, name: str, places: Iterable[object]) -> InputError:
    hint = "give the path of one: " + ", ".join(map(str, places))
    return file_error(option, "usage", f"several developments have '{name}'", hint)
