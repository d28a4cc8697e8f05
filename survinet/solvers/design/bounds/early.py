"""Bounds that are there before the root LP of a large network is."""

from collections.abc import Callable

import numpy as np

from survinet.graph.arrays import Floats, ints
from survinet.models.design.formulations.cut import Family, formulate
from survinet.models.design.formulations.rows import ENTERING, Columns, Width
from survinet.models.design.links import Links
from survinet.solvers.design.bounds.ascent import moats
from survinet.solvers.design.bounds.components import component_bounds
from survinet.solvers.design.bounds.lagrangian import bound_by_trees
from survinet.solvers.design.bounds.pricing import price
from survinet.solvers.design.context import DesignContext

_LARGE = 1000


def bound_early(context: DesignContext, follow: Callable[[Links, Floats], None]) -> None:
    """On a large network, a Lagrangian bound where all nodes are needed, and else one by dual ascent."""
    instance = context.instance
    if instance.node_count < _LARGE or context.incumbent.is_gap_closed or context.incumbent.solution is None:
        return
    if instance.is_spanning:
        follow(*bound_by_trees(context))
    else:
        bound_by_ascent(context)


def bound_by_ascent(context: DesignContext) -> None:
    formulation = formulate(context.instance)
    columns = formulation.columns(context.candidates)
    family = max(formulation.moat_families(), key=lambda one: one.rhs * len(one.members), default=None)
    if family is not None:
        context.incumbent.prove(
            price(context.instance, columns, *moats(columns, family), 0.0, 1, context.clock.checkpoint).bound
        )


def bound_by_joined_ascent(context: DesignContext) -> None:
    """For many pairs: the moats of one tree on all their ends, cut back to what the pairs ask."""
    instance = context.instance
    root, *members = np.argsort(-instance.least_degree, kind="stable")[: np.count_nonzero(instance.least_degree)]
    family = Family(ENTERING, 1, ints(members), ints([root]))
    rows, duals = moats(Columns(instance.node_count, instance.listed, Width.RINGS), family)
    context.incumbent.prove(component_bounds(instance, Width.RINGS, rows, duals, context.clock.checkpoint).bound)
