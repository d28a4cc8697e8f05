"""The links of a capacity problem, with what each has, may get and costs."""

from dataclasses import dataclass

import numpy as np

from survinet.data import numerals
from survinet.data.limits import LARGEST_NUMBER, check_size
from survinet.data.network import Network
from survinet.data.table import Column
from survinet.errors import InputError
from survinet.graph.arrays import Floats, Ints, ints
from survinet.models.listed_links import LinkList, link_values

MOST_LINKS = 20_000


@dataclass(frozen=True, eq=False)
class Modules:
    """Every module on offer: its link, the capacity that it adds, and its cost."""

    link: Ints
    size: Floats
    cost: Floats

    def take(self, which: Ints) -> "Modules":
        return Modules(self.link[which], self.size[which], self.cost[which])


@dataclass(frozen=True, eq=False)
class CapacityLinks(LinkList):
    """``lower`` and ``upper`` limit what is added to ``existing``. ``cost`` is that of one unit, and may be NaN."""

    cost: Floats
    existing: Floats
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, network: Network, *, directed: bool) -> "CapacityLinks":
        check_size(network.source, "links", network.link_count, MOST_LINKS)
        links, cost = LinkList.of(network, directed=directed), network.costs(network.all_keys())
        cost[: len(network.listed)] = network.listed.cost  # capacity has its price on a built link too
        existing, lower, upper = (
            link_values(network, name, usual)
            for name, usual in (("capacity", 0), ("min_added", 0), ("max_added", np.inf))
        )
        if (lower > upper).any():
            network.listed.columns["min_added"].refuse_any(lower > upper, "it must not be above max_added")
        return cls(network, directed, links.ids, links.tail, links.head, cost, existing, lower, upper)

    def setup_costs(self) -> Floats:
        """What each link pays once if it gets any capacity. One that has some today pays nothing."""
        if "setup" not in self.network.listed.columns:
            raise InputError(
                f"{self.network.source}: its links have no setup costs; add a column setup, or leave out --setup."
            )
        return np.where(self.existing > 0, 0.0, link_values(self.network, "setup", 0))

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
