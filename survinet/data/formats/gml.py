"""GML. networkx's reader refuses parallel links and repeated labels, which most operators' files have."""

import html
import re
from collections.abc import Iterator
from typing import Any

from survinet.data.files.text import Text
from survinet.data.formats.records import Record, Records
from survinet.data.limits import DEEPEST
from survinet.errors import InputError, quoted

_SIGNATURE = re.compile(r"^\s*graph\s*\[", re.MULTILINE | re.IGNORECASE)
_ENTITY = re.compile(r"&#?\w+;")  # with no semicolon, as in R&region, it is none
_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+|\n')

Entry = tuple[str, Any, int]
"""A key, its text or its list of entries, and its line."""


def is_gml(text: Text) -> bool:
    return bool(_SIGNATURE.search(text.content, 0, 10_000))


def parse_gml(text: Text) -> Records:
    graphs = [value for key, value, _ in _entries(text) if key.lower() == "graph" and isinstance(value, list)]
    if len(graphs) != 1:
        raise InputError(f"{text.source}: it holds {len(graphs)} graphs; keep one in a file.")

    def records(kind: str, *ends: str) -> Iterator[Record]:
        for key, value, line in graphs[0]:
            if key == kind:
                own = _values(value) if isinstance(value, list) else {}
                if not own.keys() >= set(ends):
                    raise InputError(f"{text.place(line)}: the {kind} lacks its {' or '.join(ends)}; add it.")
                drawing = own.pop("graphics") if isinstance(own.get("graphics"), dict) else {}
                own.pop("LabelGraphics", None)
                drawn = drawing.get("x"), drawing.get("y")
                yield Record(line, tuple(str(own.pop(end)) for end in ends), own, drawn=drawn)

    directed = any(entry[:2] == ("directed", "1") for entry in graphs[0])
    nodes, edges = list(records("node", "id")), list(records("edge", "source", "target"))
    return Records(text.source, "line", nodes, edges, directed, text.notes)


def _values(entries: list[Entry]) -> dict[str, Any]:
    return {key: value if isinstance(value, str) else _values(value) for key, value, _ in entries}


def _entries(text: Text) -> list[Entry]:
    lists: list[list[Entry]] = [[]]
    line, key = 1, None
    for token in _TOKEN.findall(text.content):
        if token == "\n" or token.startswith("#"):
            pass
        elif key is None and token == "]" and len(lists) > 1:
            lists.pop()
        elif key is None and token[0] not in '[]"':
            key = token
        elif key is None or token == "]" or token.count('"') == 1:
            raise InputError(f"{text.place(line)}: {quoted(token)} is out of place; check the brackets and quotes.")
        else:
            value: Any = [] if token == "[" else _ENTITY.sub(lambda match: html.unescape(match[0]), token.strip('"'))
            lists[-1].append((key, value, line))
            lists += [value] if token == "[" else []
            key = None
            if len(lists) > DEEPEST:
                raise InputError(f"{text.place(line)}: lists are nested more than {DEEPEST} deep; check the file.")
        line += token.count("\n")
    if len(lists) > 1 or key:
        raise InputError(f"{text.place(line)}: the file ends in the middle; it seems cut off, so fetch it again.")
    return lists[0]
