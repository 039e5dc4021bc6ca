"""Questions about a model's health, put as obligations with the goal ⊥: a proof is bad news."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from bridge.formula.build import BOTTOM
from bridge.formula.operators import Op
from bridge.formula.tree import is_op
from bridge.model.checked import Component, Context, Development
from bridge.obligations.generate import axioms_of, setting_of
from bridge.obligations.obligation import Kind, Obligation
from bridge.obligations.refined_event import RefinedEvent


def health_checks(development: Development, components: Iterable[Component]) -> list[Obligation]:
    """Theorems are never assumed: a false one would be blamed on the axioms or the guards."""
    return [
        replace(check, hypotheses=tuple(h for h in check.hypotheses if not h.theorem))
        for component in components
        for check in (
            *_contradictory_axioms(development, component),
            *_dead_events(development.name, component),
        )
    ]


def _contradictory_axioms(development: Development, component: Component) -> Iterator[Obligation]:
    """AXIOMS, for each context, and for a machine that brings several together.

    axioms  ⊢  ⊥
    """
    contexts = component.contexts
    if isinstance(component, Context):
        contexts += (component,)
    elif _asked_elsewhere(component, development):
        return
    if axioms := axioms_of(contexts):
        yield Obligation(
            development.name,
            component.name,
            "AXIOMS",
            Kind.AXIOMS,
            axioms,
            BOTTOM,
            component.location,
        )


def _asked_elsewhere(machine: Component, development: Development) -> bool:
    seen = set(machine.contexts)
    for other in development.selected:
        if other is machine:
            break
        if seen <= {*other.contexts, other}:
            return True
    return False


def _dead_events(development: str, machine: Component) -> Iterator[Obligation]:
    """event/DEAD, unless a guard is ⊥ on purpose.

    axioms, invariants, guards, `while` just after the actions  ⊢  ⊥
    """
    if isinstance(machine, Context):
        return
    setting = setting_of(development, machine)
    for event in machine.events:
        closed = any(is_op(guard.formula, Op.BOTTOM) for guard in event.guards)
        if closed or not (event.guards or event.flow.domain):
            continue
        view = RefinedEvent(setting, event)
        hypotheses = view.base + view.flow_can_start
        yield view.obligation(Kind.DEAD, None, event.location, hypotheses, BOTTOM)
