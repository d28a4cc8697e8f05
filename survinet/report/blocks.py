"""What a summary is made of."""

from collections.abc import Sequence
from typing import NamedTuple

Block = list[str]

FEW = 5


class Parts(NamedTuple):
    """What one kind of result adds to the summary.

    ``table`` has a header and ``numeric`` columns of numbers, and is cut to fit the screen. ``asked`` is what the
    user asked to see, and is not.
    """

    solution: str
    facts: list[tuple[str, str]]
    violations: Sequence[object]
    blocks: list[Block]
    table: list[tuple[object, ...]]
    numeric: int
    asked: Block


def some(lines: Block, most: int, total: int | None = None) -> Block:
    """The first lines, and how many of the total are left out."""
    hidden = (len(lines) if total is None else total) - most
    return lines[:most] + ([f"  ... and {hidden:,} more (-o or --json gives all)"] if hidden > 0 else [])
