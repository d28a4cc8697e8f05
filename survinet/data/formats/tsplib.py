"""TSPLIB's format for symmetric instances (Reinelt, "TSPLIB 95")."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from survinet.data.files.text import Text
from survinet.data.files.tokens import Line, lines_of, numbered
from survinet.data.formats import tsplib_weights as weights
from survinet.data.limits import MOST_MATRIX_NODES, MOST_NODES, check_size
from survinet.data.network import ListedLinks, Network
from survinet.data.table import Places
from survinet.errors import InputError, listing, quoted
from survinet.graph.arrays import Floats, ints
from survinet.graph.metric import Metric

_SIGNATURE = re.compile(r"^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:", re.IGNORECASE | re.MULTILINE)
_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_]*)\s*(:?)\s*(.*)")
_SECTIONS = ("NODE_COORD", "EDGE_WEIGHT", "DISPLAY_DATA", "EDGE_DATA", "FIXED_EDGES")
_LEFT_OUT = ("DEMAND", "DEPOT", "TOUR")
_SETTINGS = ("NAME", "COMMENT", "TYPE", "DIMENSION", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE")
_SETTINGS_OF_LINKS = ("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_DATA_FORMAT")
_END_OF_LIST = "-1"


def is_tsplib(text: Text) -> bool:
    return bool(_SIGNATURE.search(text.content, 0, 10_000))


@dataclass(frozen=True)
class _Parts:
    """A file's settings, each with its line, and its sections, each after the line that opens it."""

    source: str
    settings: dict[str, tuple[str, Line]]
    sections: dict[str, list[Line]]

    def setting(self, keyword: str) -> tuple[str, Line]:
        if keyword not in self.settings:
            raise InputError(f"{self.source}: {keyword} is not given; add it to the file's header.")
        return self.settings[keyword]

    def choice(self, keyword: str, known: tuple[str, ...]) -> str:
        value, line = self.setting(keyword)
        if value not in known:
            line.refuse(f"{keyword} {quoted(value)} can't be read; use {listing(known, most=20, last='or')}")
        return value

    def section(self, name: str) -> list[Line]:
        if name not in self.sections:
            raise InputError(f"{self.source}: there is no {name}_SECTION; add it, or fetch the file again.")
        return self.sections[name]


def parse_tsplib(text: Text) -> Network:
    """Read an instance. Every pair of nodes is a candidate, unless an EDGE_DATA_SECTION lists the links."""
    parts = _split(text)
    kind = parts.choice("TYPE", ("TSP", "HCP", "CVRP")) if "TYPE" in parts.settings else "TSP"
    word, line = parts.setting("DIMENSION")
    size = line.count(word, "DIMENSION")
    check_size(line.place, "nodes", size, MOST_NODES)
    if size == 0:
        line.refuse("DIMENSION is 0; a network needs a node")

    metric, coordinates = (None, None) if kind == "HCP" else _distances(parts, size)
    fixed = _edges(parts.sections.get("FIXED_EDGES", []), size, adjacent=False)
    all_pairs = kind != "HCP" and "EDGE_DATA" not in parts.sections
    edges = dict(fixed)
    if not all_pairs:
        adjacent = parts.choice("EDGE_DATA_FORMAT", ("EDGE_LIST", "ADJ_LIST")) == "ADJ_LIST"
        edges = _edges(parts.section("EDGE_DATA"), size, adjacent=adjacent) | fixed
    tail, head = (ints([pair[end] for pair in edges]) for end in (0, 1))
    listed = ListedLinks(
        tail,
        head,
        np.ones(len(edges)) if metric is None else metric.between(tail, head),
        Places(text.source, "line", list(edges.values())),
        built=np.zeros(len(edges), dtype=bool),
        fixed=np.array([pair in fixed for pair in edges], dtype=bool),
    )
    notes = (*text.notes, *_left_out(parts, kind))
    return Network(text.source, numbered(size), listed, all_pairs, metric, coordinates, notes=notes)


def _left_out(parts: _Parts, kind: str) -> Iterator[str]:
    is_explicit = kind != "HCP" and parts.setting("EDGE_WEIGHT_TYPE")[0] == "EXPLICIT"
    drawn = "DISPLAY_DATA" if "DISPLAY_DATA" in parts.sections else "NODE_COORD"
    used = () if kind == "HCP" else ("EDGE_WEIGHT", drawn) if is_explicit else ("NODE_COORD",)
    for name, lines in parts.sections.items():
        if name not in (*used, "EDGE_DATA", "FIXED_EDGES"):
            yield f"{lines[0].place}: {name}_SECTION is not part of the problem, and is left out."
    for keyword, (_, line) in parts.settings.items():
        if keyword not in _SETTINGS + _SETTINGS_OF_LINKS:
            yield f"{line.place}: {keyword} is not part of the problem, and is left out."
    if kind == "HCP":
        yield f"{parts.source}: its links have no lengths, so each costs 1."


def _split(text: Text) -> _Parts:
    parts = _Parts(text.source, {}, {})
    current: list[Line] | None = None
    for line in lines_of(text):
        match = _KEYWORD.fullmatch(line.content)
        keyword = match[1].upper() if match else ""
        name = keyword.removesuffix("_SECTION")
        if keyword == "EOF":
            break
        if match and name in _SECTIONS + _LEFT_OUT:
            if name in parts.sections:
                line.refuse(f"{keyword} appears twice; keep one instance in a file")
            current = parts.sections[name] = [line, *([Line(text, line.number, match[3])] if match[3] else [])]
        elif name != keyword:
            line.refuse(f"{keyword} is no section of TSPLIB; correct its name, or take it out")
        elif match and (match[2] or current is None):
            parts.settings[keyword] = next(iter(match[3].upper().split()), ""), line
            current = None
        elif current is not None:
            current.append(line)
        elif not line.content.startswith("#"):
            line.refuse(f"{quoted(line.content)} stands outside any section; open one, as with NODE_COORD_SECTION")
    return parts


def _distances(parts: _Parts, size: int) -> tuple[Metric, Floats | None]:
    """The metric, and places to draw the nodes at."""
    rule = parts.choice("EDGE_WEIGHT_TYPE", (*weights.DIMENSIONS, "EXPLICIT"))
    if rule in weights.TABULATED:
        check_size(parts.setting("DIMENSION")[1].place, "nodes in a matrix", size, MOST_MATRIX_NODES)
    if rule != "EXPLICIT":
        return weights.from_coordinates(rule, _points(parts.section("NODE_COORD"), size, weights.DIMENSIONS[rule]))
    layout = parts.choice("EDGE_WEIGHT_FORMAT", weights.LAYOUTS)
    metric = weights.from_matrix(parts.section("EDGE_WEIGHT"), layout, size)
    if "DISPLAY_DATA" in parts.sections or "NODE_COORD" not in parts.sections:
        return metric, _points(parts.sections["DISPLAY_DATA"], size, 2) if "DISPLAY_DATA" in parts.sections else None
    is_spatial = parts.settings.get("NODE_COORD_TYPE", ("",))[0] == "THREED_COORDS"
    return metric, _points(parts.sections["NODE_COORD"], size, 3 if is_spatial else 2)[:, :2]


def _points(section: list[Line], size: int, dimensions: int) -> Floats:
    points = np.full((size, dimensions), np.nan)
    for line in section[1:]:
        word, *values = line.fields(" ".join(("node", *"xyz"[:dimensions])))
        node = line.node(word, size)
        if not np.isnan(points[node, 0]):
            line.refuse(f"node {word} has a second place; give each node one line")
        points[node] = [line.value(value, axis) for value, axis in zip(values, "xyz", strict=False)]
    if len(section) - 1 < size:
        section[-1].refuse(
            f"the section ends after {len(section) - 1} nodes but DIMENSION is {size}; "
            "mend the count, or fetch the file again"
        )
    return points


def _edges(section: list[Line], size: int, *, adjacent: bool) -> dict[tuple[int, int], int]:
    """Each pair once, with its line: from a list of pairs, or from lists of a node and its neighbours."""
    edges: dict[tuple[int, int], int] = {}
    node = None
    for line in section[1:]:
        for word in line.content.split():
            if word == _END_OF_LIST and (adjacent or node is None):
                node = None
            elif node is None:
                node = line.node(word, size)
            else:
                other = line.node(word, size)
                edges.setdefault((min(node, other), max(node, other)), line.number)
                node = node if adjacent else None
    if node is not None:
        section[-1].refuse("the list of edges stops in the middle; end it with -1, or fetch the file again")
    return edges
