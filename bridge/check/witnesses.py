"""Checks the witnesses that give values to what an event's refinement leaves out."""

from collections.abc import Mapping

from bridge.check.checker import Checker
from bridge.check.scope import MachineView, Scope
from bridge.diagnostics import suggestion
from bridge.formula.build import TOP
from bridge.formula.tree import Name
from bridge.model import checked, syntax


def check_witnesses(
    event: syntax.Event,
    needed: Mapping[Name, bool],
    scope: Scope,
    machine: MachineView,
    checker: Checker,
) -> tuple[checked.Labelled, ...]:
    """One witness for each needed name. A missing one is ⊤, with a warning if `needed` says so."""
    checker.unique(item.label for item in event.witnesses)
    given = {item.label.text: item for item in event.witnesses}
    labels = {name.text for name in needed}
    for label, item in given.items():
        if label not in labels:
            message = f"the witness '{label}' is not needed, and is ignored"
            hint = suggestion(label, labels, "a witness is labelled with the name that it gives")
            checker.warn(item.label.location, "needless-witness", message, hint, event.name.text)
    witnesses: list[checked.Labelled] = []
    for name, expected in needed.items():
        if name.text in given:
            inner = _scope_of_witness(name, labels, event.name.text, scope, machine)
            witnesses += checker.formulas(inner, [given[name.text]])
            continue
        witnesses.append(checked.Labelled(name.text, TOP, checker.component, event.name.location))
        if expected:
            message = f"'{event.name.text}' has no witness for '{name.text}', which may be anything"
            hint = f"add: with @{name.text} …"
            checker.warn(event.name.location, "missing-witness", message, hint, event.name.text)
    return tuple(witnesses)


def _scope_of_witness(
    name: Name, witnessed: set[str], event: str, scope: Scope, machine: MachineView
) -> Scope:
    """The event's names, the dropped variables, the next state, and the witnessed name itself."""
    primes = {f"{variable}'": scope.types[variable] for variable in machine.declared}
    others = dict.fromkeys(witnessed - {name.text}, "a witness cannot use another one")
    return machine.glued.extended(
        scope.types | primes | {name.text: name.type}, machine.unreadable_in(event) | others
    )
