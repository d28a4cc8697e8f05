"""Shared risk link groups (SRLGs): those that a column names, and those that a map shows."""

import re

from survinet.data.names import plain
from survinet.data.numerals import is_blank
from survinet.data.routes import Routes, route_key
from survinet.data.table import Column
from survinet.graph.arrays import Floats, Ints, ints

_SEPARATOR = re.compile(r"[,;|]")


def named_risks(column: Column) -> dict[str, Ints]:
    """Spaces part the names, unless any cell has a comma, a semicolon or a bar."""
    column.refuse_errors()
    has_separators = any(isinstance(cell, str) and _SEPARATOR.search(cell) for cell in column.cells)
    groups: dict[str, list[int]] = {}
    for key, cell in enumerate(column.cells):
        if isinstance(cell, list | tuple | set):
            names = list(cell)
        else:
            text = "" if is_blank(cell) else plain(cell)
            names = [" ".join(part.split()) for part in _SEPARATOR.split(text)] if has_separators else text.split()
        for name in set(map(plain, names)) - {""}:
            groups.setdefault(name, []).append(key)
    return {name: ints(keys) for name, keys in sorted(groups.items())}


def shared_routes(routes: Routes, share: Floats | None) -> list[Ints]:
    """Links along one and the same route. Two points alone are a sketch, unless they are a piece of a longer line."""
    groups: dict[bytes, list[int]] = {}
    for key, route in enumerate(routes):
        if route is not None and (len(route) > 2 or (share is not None and share[key] < 1)):
            groups.setdefault(route_key(route), []).append(key)
    return [ints(keys) for keys in groups.values() if len(keys) > 1]
