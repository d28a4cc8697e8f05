"""The local search that suits an instance."""

import numpy as np

from survinet.graph.arrays import Flags
from survinet.models.design.instance import Instance, Links
from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.heuristics.local_search import LocalSearch
from survinet.solvers.design.heuristics.trees import TreeLocalSearch

Improver = LocalSearch | TreeLocalSearch


def improver(instance: Instance, links: Links, rng: np.random.Generator, halt: Flags) -> Improver:
    """Free links could be spare in a tree that its own search finds, so they take the general one."""
    is_plain_tree = instance.is_tree and bool(links.cost.all())
    return (TreeLocalSearch if is_plain_tree else LocalSearch)(instance, links, rng, halt)


def improver_of_incumbent(context: DesignContext, rng: np.random.Generator) -> Improver | None:
    """One that starts at the best design, on its links and each node's cheapest. None where the time is up."""
    keys = context.best
    links = context.instance.links(np.hstack((keys, context.neighbour_keys)))
    local = improver(context.instance, links, rng, context.clock.halt)
    return local if local.repair(keys) else None
