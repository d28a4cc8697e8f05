"""A solution of a capacity problem, with the routings that prove it."""

from typing import NamedTuple

from survinet.graph.arrays import Floats, Ints, Ragged, totals


class Routing(NamedTuple):
    """How one state carries the demands: so much ``amount`` of a ``demand`` along each list of ``links``."""

    demand: Ints
    amount: Floats
    links: Ragged

    def loads(self, link_count: int) -> Floats:
        return totals(self.links.items, self.amount[self.links.owners], link_count)


class Plan(NamedTuple):
    """``counts`` is how many of each module are bought, where capacity comes in modules."""

    added: Floats
    routings: tuple[Routing, ...]
    counts: Floats | None = None
