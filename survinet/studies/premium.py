"""What a design costs beyond mere connection."""

import math

import numpy as np

from survinet.graph.arrays import indices
from survinet.graph.spanning import spanning_forest, spanning_pairs
from survinet.graph.spatial import site_tree
from survinet.models.design.problem import DesignProblem
from survinet.models.design.result import DesignResult


def premium(problem: DesignProblem, result: DesignResult) -> float | None:
    """The share by which a design that spans all nodes is dearer than the cheapest spanning tree."""
    network, size = problem.network, len(problem.network.nodes)
    if len({end for link in result.links for end in (link.source, link.target)}) < size:
        return None
    keys = indices(len(network.listed))
    if network.all_pairs and network.metric is not None:
        if len(keys):  # a listed link hides its pair, so the sites' own tree may not be on offer
            return None
        keys = network.pair_keys(*spanning_pairs(site_tree(network.metric), np.zeros(size)))
    costs = network.costs(keys)
    tree = math.fsum(costs[spanning_forest(size, *network.ends(keys), costs)])
    return math.fsum(link.cost for link in result.links) / tree - 1 if tree else None
