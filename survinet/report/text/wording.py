"""Numbers and names as the terminal shows them."""

import re
from collections.abc import Sequence

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(text: object) -> str:
    r"""Text in which a name can't move the cursor or colour the terminal.

    >>> printable("\x1b[31mred")
    '\\x1b[31mred'
    """
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(text))


def xml_safe(text: str) -> str:
    """Text without the characters that XML can't hold."""
    return _NOT_IN_XML.sub(lambda match: ascii(match[0])[1:-1], text)


def amount(value: float | None) -> str:
    """A cost: in full where it is an integer, else to nine digits.

    >>> amount(7542.0), amount(4000000006.0), amount(1534.36234517), amount(6e-9), amount(None)
    ('7542', '4000000006', '1534.36235', '6e-09', '-')
    """
    if value is None:
        return "-"
    return f"{value:.0f}" if abs(value) < 1e16 and (value == int(value) or abs(value) >= 1e8) else f"{value:.9g}"


def percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.2%}"


def aligned(rows: Sequence[Sequence[object]], numeric: int = 0) -> list[str]:
    """Rows in columns, of which the last ``numeric`` are set to the right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    ways = "<" * (len(widths) - numeric) + ">" * numeric
    return [
        "  " + "  ".join(f"{cell:{way}{width}}" for cell, way, width in zip(row, ways, widths, strict=True)).rstrip()
        for row in cells
    ]
