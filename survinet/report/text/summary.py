"""An answer in words, as data: the terminal, the page, pictures and workbooks each take what they show."""

from collections.abc import Sequence
from dataclasses import dataclass

Block = list[str]

FEW = 5


@dataclass(frozen=True)
class Summary:
    """One line of ``verdict``, the ``facts`` of what was read and solved, and then further blocks of lines."""

    verdict: str
    facts: Sequence[str] = ()
    blocks: Sequence[Block] = ()

    @property
    def lines(self) -> list[str]:
        blocks = (block for block in (self.facts, *self.blocks) if block)
        return [self.verdict, *(line for block in blocks for line in ("", *block))]

    def __str__(self) -> str:
        return "\n".join(self.lines)


def some(lines: Block, most: int, total: int | None = None) -> Block:
    """The first lines, and how many of the total are left out."""
    hidden = (len(lines) if total is None else total) - most
    return lines[:most] + ([f"  ... and {hidden:,} more (-o or --json gives all)"] if hidden > 0 else [])
