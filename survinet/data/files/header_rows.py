"""Find a table's header among its first rows. It may stand below titles, and may take two rows."""

from collections.abc import Callable, Sequence
from itertools import zip_longest

from survinet.data.numerals import number
from survinet.data.units import is_unit

MOST_TITLE_ROWS = 30

IsHeader = Callable[[Sequence[str]], bool]
Row = tuple[int, list[str]]
"""A line's number and its cells."""


def find_header(rows: Sequence[Row], kind: IsHeader) -> Row | None:
    """The last line of the first header of this kind, and the name of each column."""
    rows = rows[:MOST_TITLE_ROWS]
    for place, (line, cells) in enumerate(rows):
        above = rows[place - 1][1] if place and rows[place - 1][0] == line - 1 else []
        below = rows[place + 1][1] if place + 1 < len(rows) and rows[place + 1][0] == line + 1 else []
        is_text = bool(below) and all(number(cell) is None and number(cell, ",") is None for cell in below)
        if is_text and _has_groups(cells, below):
            filled = _filled(below, cells)
            for both in (filled, _under_groups(cells, below)):
                if kind(both) and (both is not filled or len(set(both)) == len(both)):
                    return line + 1, both
        if kind(cells):
            if is_text and _are_units(cells, below):
                pairs = zip_longest(cells, below, fillvalue="")
                return line + 1, [
                    _joined(one, two if two in ("", one) or is_unit(two) else f"({two})") for one, two in pairs
                ]
            return line, _filled(cells, above)
    return None


def _has_groups(upper: list[str], lower: list[str]) -> bool:
    """Whether a cell of the upper row heads several columns, and that row is no mere title."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    return bool(upper[0]) and sum(map(bool, upper)) > 1 and any(two and not one for one, two in pairs)


def _under_groups(upper: list[str], lower: list[str]) -> list[str]:
    names, group = [], ""
    for one, two in zip_longest(upper, lower, fillvalue=""):
        group = one or group
        names.append(_joined(group if two else one, two))
    return names


def _filled(cells: list[str], above: list[str]) -> list[str]:
    """An empty header, or a bare unit, takes the name above it. The first may be the corner of a matrix."""
    is_title = sum(map(bool, above)) < 2 and bool(above[:1] and above[0])
    return [
        _joined(upper, cell)
        if not is_title and (not cell or is_unit(cell)) and (place or cell or not all(cells[1:]))
        else cell
        for place, (cell, upper) in enumerate(zip_longest(cells, above, fillvalue=""))
    ]


def _are_units(upper: list[str], lower: list[str]) -> bool:
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    if len(lower) > 2 and not lower[0] and not lower[1] and all(upper[:2]):  # with neither end nor name, it is no data
        return all(len(cell) < 12 for cell in lower)
    return lower[0] in ("", upper[0]) and all(two in ("", one) or is_unit(two) for one, two in pairs)


def _joined(upper: str, lower: str) -> str:
    return upper or lower if upper == lower or not (upper and lower) else f"{upper} {lower}"
