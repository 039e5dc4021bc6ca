"""What both writers need to know of a component beyond its syntax."""

from dataclasses import replace

from bridge.model import checked, syntax


def declared_names(component: checked.Component) -> frozenset[str]:
    """Of sets, constants, definitions and variables, its own and those that it sees."""
    own = (component,) if isinstance(component, checked.Context) else ()
    names = {
        name
        for context in (*component.contexts, *own)
        for name in (*context.sets, *(c.text for c in context.constants), *context.definitions)
    }
    if isinstance(component, checked.Machine):
        names |= {*component.variables, *component.dropped}
    return frozenset(names)


def parameter_names(event: checked.Event) -> list[str]:
    """With those of the abstract events, which witnesses speak of."""
    return [parameter.text for each in (event, *event.abstract) for parameter in each.parameters]


def labelled_actions(written: syntax.Event, event: checked.Event) -> tuple[syntax.Item, ...]:
    """The event's own actions, with the labels that the checker gave to those that had none."""
    labels = {action.targets[0].text: action.label for action in event.actions}
    return tuple(
        replace(item, label=replace(item.label, text=labels[item.content.targets[0].text]))
        for item in written.actions
        if isinstance(item.content, syntax.Assignment)
    )
