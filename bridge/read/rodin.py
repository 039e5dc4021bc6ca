"""Reads Rodin's `.bum` and `.buc` files."""

import re
from dataclasses import dataclass, field
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException
from defusedxml.sax import parseString

from bridge.diagnostics import Diagnostic, InputError, Location
from bridge.model.syntax import (
    INITIALISATION,
    Component,
    Context,
    Convergence,
    Event,
    Item,
    Machine,
    Reading,
    Span,
    Word,
)
from bridge.read.items import Content, read_items

CORE = "org.eventb.core."
CONVERGENCE = {"0": Convergence.ORDINARY, "1": Convergence.CONVERGENT, "2": Convergence.ANTICIPATED}
FORMULA_ATTRIBUTE = {"action": "assignment", "variant": "expression"}

_DECLARATION = re.compile(r"^(\s*)<\?xml[^>\n]*\?>")
_PLUG_INS = {
    "inclusion": "machine inclusion, a plug-in that is not part of Event-B",
    "org.eventb.theory": "the Theory plug-in, which ebridge does not read",
}


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    location: Location
    children: list["_Element"] = field(default_factory=list)

    def place(self, within: str, excerpt: str = "") -> Location:
        at = self.location
        return Location(at.file, at.line, at.column, excerpt, within=within)

    def get(self, name: str) -> str:
        return self.attributes.get(CORE + name, "")

    def all(self, tag: str) -> list["_Element"]:
        return [child for child in self.children if child.tag == CORE + tag]


class _TreeBuilder(ContentHandler):
    """Like ElementTree, but it remembers where each element stood."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.open = [_Element("", {}, Location(file))]

    def here(self) -> Location:
        locator = self._locator  # type: ignore[attr-defined]
        file = self.open[0].location.file
        return Location(file, locator.getLineNumber() or 1, (locator.getColumnNumber() or 0) + 1)

    def startElement(self, name: str, attrs: AttributesImpl) -> None:  # noqa: N802
        element = _Element(name, dict(attrs.items()), self.here())
        self.open[-1].children.append(element)
        self.open.append(element)

    def endElement(self, name: str) -> None:  # noqa: N802
        self.open.pop()


def read_rodin(file: str, name: str, text: str) -> Reading:
    reader = _RodinReader()
    try:
        reader.reading.components.append(reader.component(name, _parse(file, text)))
    except InputError as error:
        return Reading(errors=list(error.diagnostics), unreadable={name})
    return reader.reading


def _parse(file: str, text: str) -> _Element:
    builder = _TreeBuilder(file)
    try:
        # The text is decoded already, so the encoding that it declares no longer applies.
        parseString(_DECLARATION.sub(r"\1", text).encode(), builder, forbid_dtd=True)
    except SAXParseException as error:
        where = Location(file, error.getLineNumber() or 1, (error.getColumnNumber() or 0) + 1)
        message = f"broken XML: {error.getMessage()}"
        raise InputError(Diagnostic(where, "xml", message, "save it again from Rodin")) from None
    except DefusedXmlException:
        message = "XML entities and document types are refused"
        hint = "Rodin writes neither; remove the DOCTYPE"
        raise InputError(Diagnostic(builder.here(), "xml", message, hint)) from None
    return builder.open[0].children[0]


class _RodinReader:
    def __init__(self) -> None:
        self.reading = Reading()

    def component(self, name: str, root: _Element) -> Component:
        _refuse_plug_ins(root)
        _refuse_old_format(root)
        word = Word(name, root.location, root.get("comment"))
        if root.tag == CORE + "contextFile":
            return Context(
                word,
                self._words(root, "extendsContext", "target"),
                self._words(root, "carrierSet"),
                self._words(root, "constant"),
                axioms=self._items(root, "axiom"),
            )
        if root.tag != CORE + "machineFile":
            message = f"<{root.tag}> is neither a Rodin machine nor a context"
            raise InputError(Diagnostic(root.location, "xml", message, "move this file away"))
        return Machine(
            word,
            self._words(root, "refinesMachine", "target"),
            self._words(root, "seesContext", "target"),
            self._words(root, "variable"),
            self._items(root, "invariant"),
            self._items(root, "variant"),
            tuple(map(self._event, root.all("event"))),
        )

    def _event(self, element: _Element) -> Event:
        name = self._word(element, "label", "event")
        within = f"event {name.text}"
        extended = element.get("extended") == "true"
        refines = self._words(element, "refinesEvent", "target", within)
        convergence = CONVERGENCE.get(element.get("convergence") or "0")
        if convergence is None:
            message = f"'{name.text}' has an unknown convergence"
            raise InputError(Diagnostic(name.location, "xml", message, "set it again in Rodin"))
        return Event(
            Word(name.text, element.place(within), name.comment),
            convergence,
            refines,
            extended and (bool(refines) or name.text == INITIALISATION),
            self._words(element, "parameter", within=within),
            self._items(element, "guard", within),
            self._items(element, "witness", within),
            self._items(element, "action", within),
        )

    def _word(self, element: _Element, attribute: str, within: str) -> Word:
        text = element.get(attribute)
        location = element.place(within)
        if not text.strip():
            message = f"a {element.tag.removeprefix(CORE)} element has no {attribute}"
            raise InputError(Diagnostic(location, "xml", message, "complete or delete it in Rodin"))
        text = text.strip() if attribute == "identifier" else text
        return Word(text, location, element.get("comment"))

    def _words(
        self, parent: _Element, tag: str, attribute: str = "identifier", within: str = ""
    ) -> tuple[Word, ...]:
        return tuple(self._word(child, attribute, within) for child in parent.all(tag))

    def _items(self, parent: _Element, tag: str, within: str = "") -> tuple[Item, ...]:
        items = []
        for child in parent.all(tag):
            if tag != "variant":
                self._word(child, "label", within)
            label = child.get("label")
            place = f"{within}, {tag} {label}".strip(", ")
            text = child.get(FORMULA_ATTRIBUTE.get(tag, "predicate")).replace("\r", "")
            location = child.place(place, excerpt=" ".join(text.split()))
            items += read_items(
                Word(label, location, child.get("comment")),
                Span(text, location),
                Content.ACTION if tag == "action" else Content.TERM,
                child.get("theorem") == "true",
                self.reading,
            )
        return tuple(items)


def _refuse_plug_ins(root: _Element) -> None:
    """Most plug-ins only decorate a model. These change what it means."""
    for element in root.children:
        packages = [value for key, value in element.attributes.items() if "ePackageURI" in key]
        for mark, plug_in in _PLUG_INS.items():
            if any(mark in name.lower() for name in (element.tag, *packages)):
                message, hint = f"this uses {plug_in}", "export a plain Event-B model"
                raise InputError(Diagnostic(element.location, "unsupported", message, hint))


def _refuse_old_format(root: _Element) -> None:
    """Passing over these would lose theorems, parameters or whole events without a word."""
    events = root.all("event")
    old = [*root.all("theorem"), *(each for event in events for each in event.all("variable"))]
    old += [event for event in events if event.get("inherited") == "true"]
    if old:
        message = "this file is in the format of a Rodin release before 1.0"
        hint = "open the project in a current Rodin, which upgrades it"
        raise InputError(Diagnostic(old[0].location, "unsupported", message, hint))
