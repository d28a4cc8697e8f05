"""How a network came from its files: what a planner must know to see that it is the network that was meant."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from survinet.data.options import ReadOptions


@dataclass(frozen=True)
class Provenance:
    """``columns`` has the header that served as each column, and ``unused`` the headers that served as none.

    ``cost`` says in words what a link costs. It ``is_money`` where the source says so, and then no distance may stand
    in for it. ``units`` has those of cost, length, capacity and place that are known. ``merged`` and ``left_out`` say
    in a few words what notes say in full. ``doubts`` are those notes that change nothing about the network.
    """

    format: str = "table"
    options: ReadOptions = field(default_factory=ReadOptions)
    columns: Mapping[str, str] = field(default_factory=dict)
    unused: tuple[str, ...] = ()
    cost: str | None = None
    is_money: bool = False
    units: Mapping[str, str] = field(default_factory=dict)
    merged: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()

    def with_units(self, **units: str | None) -> "Provenance":
        """None makes a unit unknown."""
        return replace(self, units={name: one for name, one in {**self.units, **units}.items() if one})
