"""A bound that needs no LP, so that there is one from the start."""

import math

import numpy as np

from survinet.graph.spanning import spanning_forest
from survinet.models.design.instance import Instance, Links
from survinet.models.tolerances import ROUNDING
from survinet.solvers.design.candidates import cheapest_at_nodes


def quick_bound(instance: Instance, links: Links) -> float:
    """The better of two bounds. ``links`` must hold each node's cheapest candidates and a minimum spanning tree.

    Each node pays for half of its cheapest links, as many as it must have. And where all nodes must be connected, a
    design holds a spanning tree.
    """
    cheapest = cheapest_at_nodes(instance.node_count, links, links.cost, instance.least_degree)[1]
    bound = math.fsum(links.cost[cheapest]) / 2
    if instance.is_spanning:
        tree = spanning_forest(instance.node_count, links.tail, links.head, links.cost)
        bound = max(bound, math.fsum(links.cost[np.flatnonzero(tree)]))
    return bound * (1.0 - ROUNDING)
