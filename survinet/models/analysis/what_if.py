"""Who suffers when one link or node of a design fails."""

from collections.abc import Sequence

import numpy as np

from survinet.graph.arrays import Flags, Ints, indices, zeros
from survinet.graph.bridges import NO_BRIDGE, weight_beyond
from survinet.graph.spanning import components
from survinet.models.design.requirements.connectivity import Requirement


def standing(size: int, tail: Ints, head: Ints, requirements: Sequence[Requirement]) -> tuple[Flags, Flags]:
    """Over these links, which members have no path to what they need, and which have just one link-disjoint one.

    Where members need each other, that is reckoned to the piece that holds most of them. O(nodes + links).
    """
    none, one = np.zeros(size, dtype=bool), np.zeros(size, dtype=bool)
    plain = _pieces(size, tail, head)
    for requirement in requirements:
        if requirement.targets is not None and len(requirement.targets) > 1:
            merged = indices(size)
            merged[requirement.targets] = requirement.targets[0]
            joined, doubly = _pieces(size, merged[tail], merged[head])
        else:
            joined, doubly = plain
        if requirement.targets is None:
            main = requirement.members[joined[requirement.members] == np.bincount(joined[requirement.members]).argmax()]
            hub = np.bincount(doubly[main]).argmax()
        else:
            hub = requirement.targets[0]
        none[requirement.members] |= joined[requirement.members] != joined[hub]
        if requirement.paths > 1:
            alone = requirement.targets is None and np.count_nonzero(doubly[requirement.members] == doubly[hub]) == 1
            one[requirement.members] |= (doubly[requirement.members] != doubly[hub]) | alone
    return none, one & ~none


def _pieces(size: int, tail: Ints, head: Ints) -> tuple[Ints, Ints]:
    """Each node's component, and its component without the bridges."""
    joined = components(size, tail, head)
    roots = np.unique(joined)  # tied to one more node, so that one search sees them all
    beyond = weight_beyond(np.hstack((tail, roots)), np.hstack((head, zeros(len(roots)) + size)), zeros(size + 1), size)
    on_cycle = beyond[: len(tail)] == NO_BRIDGE
    return joined, components(size, tail[on_cycle], head[on_cycle])
