"""Find the needs that a set of links does not meet."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from survinet.data.network import Network
from survinet.graph.arrays import Ints
from survinet.graph.menger import PathCounter
from survinet.models.design.needs import Need


class Shortfall(NamedTuple):
    node: int
    targets: Ints
    found: int


class Survey:
    """Counts disjoint paths over some of a network's links."""

    def __init__(self, network: Network, keys: Ints, *, share_nodes: bool) -> None:
        self.keys = keys
        tail, head = network.ends(keys)
        self.counter = PathCounter(len(network.nodes), tail, head, share_nodes=share_nodes)
        self._degree = np.bincount(np.hstack((tail, head)), minlength=len(network.nodes))
        self._share_nodes = share_nodes

    def shortfalls(self, need: Need, most: int) -> Iterator[Shortfall]:
        """Members with too few paths: at least one where the need is not met, and up to ``most`` for each hub."""
        for members, targets in self._rooted(need):
            counts = self.counter.counts(members, targets, need.paths, most_short=most)
            for position in np.flatnonzero((counts >= 0) & (counts < need.paths)):
                yield Shortfall(int(members[position]), targets, int(counts[position]))

    def _rooted(self, need: Need) -> Iterator[tuple[Ints, Ints]]:
        """Paths between all members follow from those to a few hubs.

        One hub does for link-disjoint paths. For k node-disjoint ones it takes k, since fewer than k failed nodes
        leave one of them standing (Theorem 1 of Steiglitz, Weiner and Kleitman). The hubs are the members with the
        most links, so that a weak spot is reported at the node that it cuts off.
        """
        if need.targets is not None:
            yield need.members, need.targets
            return
        members = need.members[np.argsort(-self._degree[need.members], kind="stable")]
        for hub in range(1 if self._share_nodes else min(need.paths, len(members) - 1)):
            yield np.sort(members[hub + 1 :]), members[hub : hub + 1]
