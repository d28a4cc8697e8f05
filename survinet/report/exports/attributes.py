"""The attributes that a source gave its links and nodes, with the types that other programs expect."""

import re
from collections.abc import Hashable, Mapping, Sequence

from survinet.data import numerals
from survinet.data.table import Attributes
from survinet.data.tables.headers import Headers
from survinet.models.tolerances import LARGEST_INTEGER

Row = dict[Hashable, object]

_NAMING = ("id", "name", "from", "to", "risk")
_CODE = re.compile(r"0\d|\+|\d{16}")
"""The start of a postcode, a telephone number or a serial number, which would not survive as a number."""


def with_numbers(given: Sequence[Mapping[Hashable, object]]) -> list[Row]:
    """Text becomes numbers where an attribute holds nothing else, and names nothing."""
    rows = [dict(row) for row in given]
    texts: dict[Hashable, list[str]] = {}
    for row in rows:
        for key, value in row.items():
            if isinstance(value, str) and value:
                texts.setdefault(key, []).append(value)
    usual = numerals.decimal_mark(text for own in texts.values() for text in own)
    stated = given.table.mark if isinstance(given, Attributes) else "."
    for key, own in texts.items():
        mark = numerals.decimal_mark(own) or (stated if stated == "." and "," not in "".join(own) else usual) or "."
        numbers = {text: numerals.number(text, mark) for text in own}
        if None in numbers.values() or any(map(_CODE.match, numbers)) or _is_naming(str(key)):
            continue
        is_integral = all(one % 1 == 0 and abs(one) < LARGEST_INTEGER for one in numbers.values() if one)
        for row in (row for row in rows if isinstance(row.get(key), str)):
            number = numbers.get(str(row[key]))
            row[key] = int(number) if is_integral and number is not None else number
    return rows


def of_one_type(rows: Sequence[Row]) -> None:
    """Give each attribute one type, as GraphML declares it: text, where numbers and other things are mixed."""
    types: dict[Hashable, set[type]] = {}
    for row in rows:
        for key, value in row.items():
            types.setdefault(key, set()).add(type(value))
    for key, own in types.items():
        common = float if own <= {int, float} else str
        for row in (row for row in rows if len(own) > 1 and key in row):
            row[key] = common(row[key])  # type: ignore[arg-type]


def _is_naming(header: str) -> bool:
    return any(Headers().has([header], name) for name in _NAMING)
