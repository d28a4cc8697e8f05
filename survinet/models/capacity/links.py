"""The links of a capacity problem, with what each has, may get and costs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survinet.data import numerals
from survinet.data.limits import LARGEST_NUMBER, check_size
from survinet.data.network import Network
from survinet.data.table import Column
from survinet.errors import InputError
from survinet.graph.arrays import Floats, Ints, ints

MOST_LINKS = 20_000


@dataclass(frozen=True, eq=False)
class Modules:
    """Every module on offer: its link, the capacity that it adds, and its cost."""

    link: Ints
    size: Floats
    cost: Floats


@dataclass(frozen=True, eq=False)
class CapacityLinks:
    """``lower`` and ``upper`` limit what is added to ``existing``. ``cost`` is that of one unit, and may be NaN."""

    network: Network
    directed: bool
    ids: list[str]
    tail: Ints
    head: Ints
    cost: Floats
    existing: Floats
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, network: Network, *, directed: bool) -> "CapacityLinks":
        check_size(network.source, "links", network.link_count, MOST_LINKS)
        if not network.link_count or (directed and network.all_pairs):
            raise InputError(f"{network.source}: it lists no links; give a table with the columns from and to.")
        keys = network.all_keys()
        cost = network.costs(keys)
        cost[: len(network.listed)] = network.listed.cost  # capacity has its price on a built link too
        existing, lower, upper = (
            link_values(network, name, usual)
            for name, usual in (("capacity", 0), ("min_added", 0), ("max_added", np.inf))
        )
        if (lower > upper).any():
            network.listed.columns["min_added"].refuse_any(lower > upper, "it must not be above max_added")
        ids = [network.link_id(key) for key in keys.tolist()]
        return cls(network, directed, ids, *network.ends(keys), cost, existing, lower, upper)

    def __len__(self) -> int:
        return len(self.ids)

    def name(self, link: int | np.integer) -> str:
        a, b = self.network.nodes[self.tail[link]], self.network.nodes[self.head[link]]
        return f"{a}{'>' if self.directed else '-'}{b} (id {self.ids[link]})"

    @cached_property
    def between(self) -> dict[tuple[int, int], list[int]]:
        """The links that lead from one node to another."""
        found: dict[tuple[int, int], list[int]] = {}
        for link, (a, b) in enumerate(zip(self.tail.tolist(), self.head.tolist(), strict=True)):
            for step in {(a, b)} if self.directed else {(a, b), (b, a)}:
                found.setdefault(step, []).append(link)
        return found

    def walk(self, start: int, links: list[int]) -> list[int] | None:
        """The nodes along these links, or None where they are no walk from the start."""
        nodes = [start]
        for link in links:
            other = int(self.tail[link] + self.head[link]) - nodes[-1]
            if link not in self.between.get((nodes[-1], other), ()):
                return None
            nodes.append(other)
        return nodes

    def modules(self) -> Modules:
        column = self.network.listed.columns.get("modules")
        if column is None:
            raise InputError(
                f"{self.network.source}: its links offer no modules; add a column modules, as in '155:156 622:468' "
                "for two sizes with their costs, or leave out --modules."
            )
        offers = [(link, *offer) for link in range(len(column.cells)) for offer in _offers(column, link)]
        link, size, cost = np.array(offers, dtype=np.float64).reshape(-1, 3).T.copy()
        return Modules(ints(link), size, cost)


def link_values(network: Network, name: str, usual: float) -> Floats:
    """A column of numbers for all links, with the usual value wherever there is none."""
    values = np.full(network.link_count, np.nan)
    if name in network.listed.columns:
        values[: len(network.listed)] = network.listed.columns[name].numbers(least=0)
    return np.where(np.isnan(values), usual, values)


def _offers(column: Column, row: int) -> list[tuple[float, float]]:
    cell = column.cells[row]
    try:
        pairs = (
            [map(numerals.number, word.split(":")) for word in cell.split()] if isinstance(cell, str) else cell or []
        )
        offers = [(float(size), float(cost)) for size, cost in pairs]  # type: ignore[arg-type]
    except (TypeError, ValueError):
        offers = [(np.nan, np.nan)]
    if not all(0 < size <= LARGEST_NUMBER and 0 <= cost <= LARGEST_NUMBER for size, cost in offers):
        column.refuse(row, "write each module as capacity:cost, with spaces between them, as in 155:156 622:468")
    return offers
