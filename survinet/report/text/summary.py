"""An answer in words, as data: the terminal, the page, pictures and workbooks each take what they show."""

from collections.abc import Sequence
from dataclasses import dataclass

from survinet.report.text.wording import aligned, printable

Block = list[str]

FEW = 5


@dataclass(frozen=True)
class Summary:
    """One line of ``verdict``, the ``decision`` in a few more, the ``facts`` of what was read and solved, and then
    further blocks of lines."""

    verdict: str
    facts: Sequence[tuple[str, str]] = ()
    blocks: Sequence[Block] = ()
    decision: Sequence[str] = ()

    @property
    def lines(self) -> list[str]:
        blocks = (block for block in (aligned(self.facts), *self.blocks) if block)
        return [*map(printable, (self.verdict, *self.decision)), *(line for block in blocks for line in ("", *block))]

    def __str__(self) -> str:
        return "\n".join(self.lines)


def some(lines: Block, most: int, total: int | None = None) -> Block:
    """The first lines, and how many of the total are left out."""
    hidden = (len(lines) if total is None else total) - most
    return lines[:most] + ([f"  ... and {hidden:,} more (-o or --json gives all)"] if hidden > 0 else [])
