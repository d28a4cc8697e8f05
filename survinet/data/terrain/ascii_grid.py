"""ESRI's ASCII grid: a few lines of keywords, then the cells, row by row from the north."""

import math
import re
import warnings
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from survinet.data import numerals
from survinet.data.files.text import Text
from survinet.data.raster import Raster
from survinet.errors import InputError, quoted
from survinet.graph.arrays import Floats

_KEYS = "ncols|nrows|[xy]llcorner|[xy]llcent(?:er|re)|cellsize|dx|dy|nodata_value"
_HEADER_LINE = re.compile(rf"(?i)\s*({_KEYS})[ \t]+(\S+)[ \t]*(?:\n|\Z)")
_USUAL_NO_DATA = -9999.0


def is_ascii_grid(data: bytes) -> bool:
    return re.search(rb"(?im)^\W*n(cols|rows)\s", data[:2000].replace(b"\0", b"").replace(b"\r", b"\n")) is not None


def parse_ascii_grid(text: Text, check_shape: Callable[[int, int], None]) -> Raster:
    header, end = dict[str, float](), 0
    while match := _HEADER_LINE.match(text.content, end):
        value = _number(match[2])
        if value is None or not (math.isfinite(value) or match[1].lower() == "nodata_value"):
            raise InputError(f"{_place(text, match.start(2))}: {match[1]} is {quoted(match[2])}; write a number.")
        header[match[1].lower().replace("centre", "center")], end = value, match.end()

    def given(*keys: str, is_size: bool = True) -> float:
        key = next((key for key in keys if key in header), None)
        if key is None:
            raise InputError(f"{text.source}: the header has no {keys[-1]}; add it, or export the grid again.")
        if is_size and (header[key] <= 0 or (key.startswith("n") and header[key] % 1)):
            wanted = "a whole number, 1 or more" if key.startswith("n") else "above 0"
            raise InputError(f"{text.source}: {key} is {header[key]:g}; it must be {wanted}.")
        return header[key]

    rows, columns = int(given("nrows")), int(given("ncols"))
    width, height = given("dx", "cellsize"), given("dy", "cellsize")
    west = given("xllcenter", "xllcorner", is_size=False) - width / 2 * ("xllcenter" in header)
    south = given("yllcenter", "yllcorner", is_size=False) - height / 2 * ("yllcenter" in header)
    check_shape(rows, columns)
    values = _cells(text, end)
    if len(values) != rows * columns:
        raise InputError(
            f"{text.source}: it has {len(values):,} cells, but its header promises {rows:,} rows of {columns:,}; "
            "export the grid again."
        )
    no_data = header.get("nodata_value", _USUAL_NO_DATA)
    # The lowest single-precision number is a usual mark, and header and cells round it differently.
    values[np.isclose(values, no_data, rtol=1e-6 * (abs(no_data) > 1e30), atol=0) | np.isinf(values)] = np.nan
    return Raster(text.source, values.reshape(rows, columns), (west, south + rows * height), (width, -height))


def _cells(text: Text, start: int) -> Floats:
    """Rows may be broken anywhere. Where spaces part the cells, a comma is a decimal mark."""
    with warnings.catch_warnings(), suppress(ValueError, DeprecationWarning):
        warnings.simplefilter("error")
        return np.fromstring(text.content[start:].replace(",", "."), sep=" ")
    cells = re.compile(r"\S+").finditer(text.content, start)
    wrong = next((one for one in cells if _number(one[0]) is None or not one[0].isascii()), None)
    place, cell = (_place(text, wrong.start()), quoted(wrong[0])) if wrong else (text.source, "no number")
    raise InputError(f"{place}: a cell is {cell}; write numbers with spaces between them, or the NODATA_value.")


def _number(word: str) -> float | None:
    return math.nan if word.lower().lstrip("-") == "nan" else numerals.number(word.replace(",", "."))


def _place(text: Text, position: int) -> str:
    return text.place(text.content.count("\n", 0, position) + 1)
