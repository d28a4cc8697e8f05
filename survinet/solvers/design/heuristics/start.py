"""The first design, which every method starts from."""

import numpy as np

from survinet.graph.spanning import spanning_forest
from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.heuristics.builder import Builder
from survinet.solvers.runtime.clock import Halted


def build_quickly(context: DesignContext) -> None:
    """Give the incumbent a design, even if that runs a little past the limit."""
    instance, links = context.instance, context.candidates
    builder = Builder(instance, links, context.rng("first design"), context.clock.abandon)
    guesses = [] if context.start is None else [np.isin(links.keys, context.start)]
    forest = instance.is_spanning and spanning_forest(instance.node_count, links.tail, links.head, links.cost)
    for guess in (*guesses, links.kept | forest):
        design = builder.build(guess)
        if design is None:
            raise Halted
        context.offer(design)
