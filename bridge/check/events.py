"""Checks one event against its machine and against the events that it refines."""

from dataclasses import dataclass
from functools import cached_property

from bridge.check.actions import check_actions, check_flow, unassigned
from bridge.check.checker import Checker
from bridge.check.scope import Scope
from bridge.diagnostics import suggestion
from bridge.formula.build import TOP
from bridge.formula.tree import Name, free_names
from bridge.formula.types import Type
from bridge.model import checked, syntax
from bridge.model.syntax import INITIALISATION, Convergence


@dataclass(frozen=True)
class MachineView:
    """What the events of a machine need to know of it."""

    glued: Scope  # With the variables that this step drops.
    concrete: Scope
    declared: set[str]
    variables: dict[str, Name]  # Those of the declared ones that have a type.
    dropped: dict[str, Name]
    abstract: checked.Machine | None
    has_variant: bool

    @cached_property
    def abstract_events(self) -> dict[str, checked.Event]:
        return {event.name: event for event in self.abstract.events} if self.abstract else {}


class EventChecker:
    def __init__(self, event: syntax.Event, machine: MachineView, checker: Checker) -> None:
        self.event, self.machine, self.checker = event, machine, checker
        self.name, self.where = event.name.text, event.name.location
        self.initial = self.name == INITIALISATION
        self.abstract = self._abstract_events()
        self.base = self.abstract[0] if event.extended and self.abstract else None
        unread = "INITIALISATION cannot read a variable, which has no value yet"
        names = (*machine.declared, *machine.dropped) if self.initial else ()
        self.unreadable = dict.fromkeys(names, unread)

    def _refuse(self, message: str, hint: str) -> None:
        self.checker.error(self.where, "refinement", message, hint)

    def check(self) -> checked.Event:
        event, checker, base = self.event, self.checker, self.base
        if self.initial and (event.parameters or event.guards or event.flow_items):
            self._refuse("INITIALISATION has no parameters, guards or flow", "use ':∣' to choose")
        checker.no_theorems(event.witnesses + event.actions + event.flow_items)
        scope = self.machine.concrete.extended(barred=self.unreadable)
        parameters, guards = self._parameters_and_guards(scope)
        inherited = tuple(a for a in base.actions if not a.generated) if base else ()
        labels = [item.label for item in (*(base.guards if base else ()), *inherited)]
        if base:
            flow = base.flow
            labels += [
                i.label for i in (*flow.equations, *flow.domain, *flow.until, *flow.maintains)
            ]
        own = [item.label for item in event.guards + event.actions + event.flow_items]
        checker.unique((word for word in own if word.text), labels)
        taken = {*labels, *(word.text for word in own)}
        actions = check_actions(event.actions, inherited, taken, scope, self.machine, checker)
        if self.initial:
            actions += unassigned(actions, self.where, self.machine, checker)
        flow = check_flow(
            event, base.flow if base else checked.Flow(), scope, self.machine, checker
        )
        result = checked.Event(
            self.name,
            self.where,
            self._convergence(),
            self.abstract,
            base is not None,
            parameters,
            guards,
            self._witnesses(scope, parameters),
            actions,
            flow,
        )
        self._check_inheritance(result, len(inherited))
        return result

    def _abstract_events(self) -> tuple[checked.Event, ...]:
        known = self.machine.abstract_events
        found: dict[str, checked.Event] = {}
        for word in self.event.refines:
            if (word.text == INITIALISATION) != self.initial:
                self._refuse("only INITIALISATION refines INITIALISATION", "remove the reference")
            elif word.text in known:
                found[word.text] = known[word.text]
            elif not self.initial:
                hint = "the abstract machine has no such event"
                if self.machine.abstract is None:
                    hint = "this machine refines no machine"
                message = f"unknown abstract event '{word.text}'"
                hint = suggestion(word.text, known, hint)
                self.checker.error(word.location, "unknown-event", message, hint)
        if self.initial and INITIALISATION in known:
            return (known[INITIALISATION],)
        events = tuple(found.values())
        if self.event.extended and len(events) > 1:
            self._refuse("an extended event cannot merge events", "use 'refines' instead")
        if len({frozenset((a.label, a) for a in event.actions) for event in events}) > 1:
            self._refuse("merged events must have the same actions", "their labels count too")
        if not self.event.extended and any(event.flow for event in events):
            self._refuse("a continuous event can be refined only by extending it", "use 'extends'")
        return events

    @cached_property
    def abstract_parameters(self) -> dict[str, Name]:
        merged: dict[str, Name] = {}
        for parameter in (p for event in self.abstract for p in event.parameters):
            if merged.setdefault(parameter.text, parameter).type != parameter.type:
                message = f"the merged events give '{parameter.text}' different types"
                self._refuse(message, "rename it in one of them")
            if parameter.text in self.machine.glued:
                message = f"the abstract parameter '{parameter.text}' clashes with another name"
                self._refuse(message, "rename the variable or constant")
        return merged

    def _parameters_and_guards(
        self, scope: Scope
    ) -> tuple[tuple[Name, ...], tuple[checked.Labelled, ...]]:
        base, checker, above = self.base, self.checker, self.abstract_parameters
        inherited = base.parameters if base else ()
        scope.types.update({parameter.text: parameter.type for parameter in inherited})
        declared = [
            word
            for word in self.event.parameters
            if checker.declare(scope, word, above[word.text].type if word.text in above else None)
        ]
        # A theorem among the guards may speak of dropped variables, since it restricts nothing.
        for_theorems = Scope(
            scope.types, scope.carriers, scope.definitions, self.machine.glued.barred
        )
        guards = list(base.guards if base else ())
        for item in self.event.guards:
            guards += checker.formulas(for_theorems if item.theorem else scope, [item])
        own = checker.typed_names(scope, declared, "a guard")
        return (*inherited, *own.values()), tuple(guards)

    def _witnesses(
        self, scope: Scope, parameters: tuple[Name, ...]
    ) -> tuple[checked.Labelled, ...]:
        checker, machine = self.checker, self.machine
        needed = {t: p for t, p in self.abstract_parameters.items() if t not in scope.types}
        unconstrained = set()
        for action in self.abstract[0].actions if self.abstract else ():
            for target in action.targets:
                if not action.deterministic and target.text in machine.dropped:
                    needed[target.primed.text] = target.primed
                    unconstrained |= {target.primed.text} if action.generated else set()
        checker.unique(item.label for item in self.event.witnesses)
        given = {item.label.text: item for item in self.event.witnesses}
        for label in given.keys() - needed.keys():
            message = f"the witness '{label}' is not needed, and is ignored"
            hint = suggestion(label, needed, "a witness is labelled with the name that it gives")
            checker.warn(given[label].label.location, "needless-witness", message, hint, self.name)
        visible: dict[str, Type | None] = {
            f"{x}'": scope.types[x] for x in machine.declared if needed
        }
        visible |= {
            p.text: scope.types[p.text] for p in (*parameters, *self.event.parameters) if needed
        }
        witnesses: list[checked.Labelled] = []
        for text, name in needed.items():
            if text in given:
                others = dict.fromkeys(needed.keys() - {text}, "a witness cannot use another one")
                inner = machine.glued.extended(
                    visible | {text: name.type}, self.unreadable | others
                )
                witnesses += checker.formulas(inner, [given[text]])
                continue
            witnesses.append(checked.Labelled(text, TOP, checker.component, self.where))
            if text not in unconstrained:
                message = f"'{self.name}' has no witness for '{text}', so it may have any value"
                checker.warn(
                    self.where, "missing-witness", message, f"add: with @{text} …", self.name
                )
        return tuple(witnesses)

    def _convergence(self) -> Convergence:
        wanted = self.event.convergence
        above = min((event.convergence for event in self.abstract), default=None)
        if wanted is Convergence.ORDINARY:
            return wanted
        if self.initial or above is Convergence.ORDINARY:
            why = "it initialises, or refines an ordinary event"
        elif (
            wanted is Convergence.CONVERGENT
            and above is not wanted
            and not self.machine.has_variant
        ):
            why = "the machine has no variant"
        else:
            return wanted
        message = f"'{self.name}' is treated as ordinary, not {wanted.name.lower()}: {why}"
        self.checker.warn(self.where, "not-convergent", message, event=self.name)
        return Convergence.ORDINARY

    def _check_inheritance(self, event: checked.Event, inherited_actions: int) -> None:
        base, abstract = self.base, self.machine.abstract
        if base is None or abstract is None:
            return
        flow = base.flow
        formulas = [guard.formula for guard in base.guards if not guard.theorem]
        formulas += [item.formula for item in (*flow.domain, *flow.until, *flow.maintains)]
        formulas += [term for e in flow.equations for term in (e.variable, e.rate)]
        formulas += [t for a in event.actions[:inherited_actions] for t in (*a.targets, *a.values)]
        for name in sorted(free_names(formulas).keys() & self.machine.dropped.keys()):
            message = f"'{self.name}' inherits a use of '{name}', which this machine drops"
            self._refuse(message, "keep the variable, or use 'refines' instead of 'extends'")
        added = {x.text for action in event.actions[inherited_actions:] for x in action.targets}
        added |= event.evolving.keys() - base.evolving.keys()
        for name in sorted(added & abstract.variables.keys()) if event.flow else ():
            message = f"an extension with a flow cannot change the abstract variable '{name}'"
            self._refuse(message, "that would alter the abstract behaviour unchecked")
