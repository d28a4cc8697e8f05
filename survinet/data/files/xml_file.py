"""XML as a tree whose elements know their lines. Entities and deep nesting are refused, since both can explode."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import NoReturn
from xml.parsers import expat

from survinet.data.files.text import Text
from survinet.data.files.tokens import Line
from survinet.data.limits import DEEPEST, MOST_ELEMENTS, check_size
from survinet.errors import InputError

_CHUNK = 2**20


@dataclass(slots=True)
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
    parser = _parser(text)
    open_elements = [Element("", Line(text, 1, ""), {})]

    def start(name: str, attributes: dict[str, str]) -> None:
        line = Line(text, parser.CurrentLineNumber, "")
        if len(open_elements) > DEEPEST:
            line.refuse(f"elements are nested more than {DEEPEST} deep; check that this is a network")
        element = Element(name.rpartition(" ")[2], line, attributes)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def characters(data: str) -> None:
        if not open_elements[-1].children:
            open_elements[-1].text += data

    check_size(text.source, "elements", text.content.count("<") - text.content.count("</"), MOST_ELEMENTS)
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: open_elements.pop()
    parser.CharacterDataHandler = characters
    _feed(text, parser, text.content.lstrip() if text.content.lstrip().startswith("<?") else text.content, is_last=True)
    return open_elements[0].children[0]


def scan_xml(source: str, data: bytes, with_text: Collection[str] = ()) -> Iterator[tuple[str, dict[str, str], str]]:
    """Each element's name and attributes, without namespaces, and for some the text within. No tree is kept."""
    text, found, gathering = Text(source, ""), list[tuple[str, dict[str, str], list[str]]](), list[list[str]]()
    parser = _parser(text)

    def start(name: str, attributes: dict[str, str]) -> None:
        found.append((name.rpartition(" ")[2], {key.rpartition(" ")[2]: one for key, one in attributes.items()}, []))
        if found[-1][0] in with_text:
            gathering.append(found[-1][2])

    def characters(words: str) -> None:
        if gathering:
            gathering[-1].append(words)

    parser.StartElementHandler, parser.CharacterDataHandler = start, characters
    parser.EndElementHandler = lambda name: name.rpartition(" ")[2] in with_text and gathering.pop()
    for at in range(0, len(data), _CHUNK):
        _feed(text, parser, data[at : at + _CHUNK], is_last=at + _CHUNK >= len(data))
        done = next((place for place, one in enumerate(found) if gathering and one[2] is gathering[0]), len(found))
        yield from ((name, attributes, "".join(words).strip()) for name, attributes, words in found[:done])
        del found[:done]


def _parser(text: Text) -> expat.XMLParserType:
    parser = expat.ParserCreate(namespace_separator=" ")

    def entity(*_: object) -> NoReturn:
        Line(text, parser.CurrentLineNumber, "").refuse("the file declares an entity; write its text out instead")

    parser.buffer_text, parser.EntityDeclHandler = True, entity
    return parser


def _feed(text: Text, parser: expat.XMLParserType, data: str | bytes, *, is_last: bool) -> None:
    try:
        parser.Parse(data, is_last)
    except expat.ExpatError as error:
        kind, cause = PurePath(text.source).suffix[1:].upper(), expat.ErrorString(error.code)
        what = f"valid XML, as {kind} must be" if kind in ("KML", "GEXF", "GRAPHML") else "valid XML"
        raise InputError(f"{text.place(error.lineno)}: this is not {what} ({cause}); fetch the file again.") from None
