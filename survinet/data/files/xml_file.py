"""XML as a tree whose elements know their lines. Entities and deep nesting are refused, since both can explode."""

from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from survinet.data.files.text import Text
from survinet.data.files.tokens import Line
from survinet.data.limits import DEEPEST
from survinet.errors import InputError


@dataclass
class Element:
    """``name`` is without its namespace."""

    name: str
    line: Line
    attributes: dict[str, str]
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def all(self, *path: str) -> list["Element"]:
        if not path:
            return [self]
        return [found for child in self.children if child.name == path[0] for found in child.all(*path[1:])]

    def optional(self, name: str) -> str | None:
        """The text of a child."""
        return next((child.text.strip() for child in self.all(name)), None)

    def value(self, name: str) -> str:
        return self.optional(name) or self.line.refuse(f"<{self.name}> has no <{name}>; add it")

    def attribute(self, name: str) -> str:
        return self.attributes.get(name) or self.line.refuse(f"<{self.name}> has no {name}; add it")


def parse_xml(text: Text) -> Element:
    parser = expat.ParserCreate(namespace_separator=" ")
    open_elements = [Element("", Line(text, 1, ""), {})]

    def here() -> Line:
        return Line(text, parser.CurrentLineNumber, "")

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(open_elements) > DEEPEST:
            here().refuse(f"elements are nested more than {DEEPEST} deep; check that this is a network")
        element = Element(name.rpartition(" ")[2], here(), attributes)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def characters(data: str) -> None:
        if not open_elements[-1].children:
            open_elements[-1].text += data

    def entity(*_: object) -> NoReturn:
        here().refuse("the file declares an entity; write its text out instead")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: open_elements.pop()
    parser.CharacterDataHandler, parser.EntityDeclHandler = characters, entity
    try:
        parser.Parse(text.content, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(
            f"{text.place(error.lineno)}: this is not valid XML ({cause}); fetch the file again."
        ) from None
    return open_elements[0].children[0]
