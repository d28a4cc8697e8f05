"""A bound from the duals of an LP that took more nodes to be connected than the requirements say.

Call a terminal protected if it needs several paths. Orient each component's bridges away from one of its terminals, a
protected one where it has any. A set of unprotected terminals is then entered, unless it holds the root of a component
that has no protected terminal. Such a separate component saves the duals of the sets round its root. But it has a path
between two of its terminals that avoids all protected ones, and on that it pays the reduced costs, and once more the
duals of the rows that the other components meet by themselves. Unless the path is short, that is far more.

Each row is judged by its own set, so it does not matter what problem the LP was for.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints, Matrix, Ragged, indices, totals
from survinet.graph.shortest import arcs_of, shortest_paths
from survinet.models.design.formulations.rows import (
    CROSSING,
    ENTERING,
    HALF_CROSSING,
    LEAVING,
    RINGS_CROSSING,
    Columns,
    Rows,
    Shape,
    Width,
)
from survinet.models.design.instance import Instance
from survinet.models.tolerances import ROUNDING
from survinet.solvers.design.bounds.pricing import price
from survinet.solvers.lp.bound import safe_sum

_BATCH = 200  # searches for a path, between looks at the clock


class ComponentBounds(NamedTuple):
    """The ``bound`` on all designs, and for each unprotected terminal set one on those in which it is ``separate``."""

    bound: float
    separate: Floats


def unprotected_sets(instance: Instance) -> Ragged:
    """The nodes that requirements tie together, where none of them is protected. A set's root is its first."""
    sets = (np.append(one.roots, one.members) for one in instance.link_requirements)
    return Ragged.of([one for one in sets if instance.least_degree[one].max() == 1])


def component_bounds(
    instance: Instance, width: Width, rows: Rows, duals: Floats, checkpoint: Callable[[], None]
) -> ComponentBounds:
    """For an instance with listed links only, each of whose requirements has one root. The width is not ``ARCS``."""
    active, sets = np.flatnonzero(duals > 0), unprotected_sets(instance)
    rows, is_met_by_others, is_assumed = _as_required(instance, rows.take(active))
    duals, rows = duals[active] * np.isfinite(rows.rhs), rows._replace(rhs=np.nan_to_num(rows.rhs, neginf=0.0))
    columns = Columns(instance.node_count, instance.listed, width)
    prices = price(instance, columns, rows, duals, 0.0, 1, checkpoint)
    if width == Width.LINKS:
        return ComponentBounds(prices.bound, np.full(len(sets.sizes), prices.bound))
    paid_again = columns.cost - columns.reduced_costs(rows, duals * is_met_by_others)
    length = np.maximum(prices.reduced, 0.0) + paid_again.reshape(-1, width)
    saved = totals(rows.inside.items, (duals * is_assumed)[rows.inside.owners], instance.node_count)
    excess = _excess(instance, sets, length[:, :2] * (1 - ROUNDING), saved * (1 + ROUNDING), checkpoint)
    bound = safe_sum(np.array([prices.bound]), np.minimum(excess, 0.0))
    return ComponentBounds(bound, bound + np.maximum(excess, 0.0) * (1 - ROUNDING))


def _as_required(instance: Instance, rows: Rows) -> tuple[Rows, Flags, Flags]:
    """The rows, with the right sides that the requirements justify, or with minus infinity.

    Also which of them the components with protected terminals meet, and which assume that no other has its root inside.
    """
    paths, least = _paths_across(instance, rows.inside), instance.least_degree[rows.inside.items]
    protected, unprotected = (np.isin(indices(rows.size), rows.inside.owners[one]) for one in (least > 1, least == 1))

    def have(*shapes: Shape, discounted: int = 0) -> Flags:
        is_plain = (rows.blocked.sizes == 0) & (rows.counted.sizes == 0) & (rows.discounted.sizes == discounted)
        return is_plain & np.any([(rows.shape == shape).all(axis=1) for shape in shapes], axis=0)

    is_assumed = have(ENTERING) & unprotected & ~protected
    is_met_by_others = have(CROSSING, RINGS_CROSSING, ENTERING, LEAVING) & (paths > 1)
    is_optional_node = (rows.inside.sizes == 1) & ~protected & ~unprotected
    justified: list[tuple[Flags, Ints | int]] = [
        (is_assumed, 1),
        (have(ENTERING, LEAVING) & is_met_by_others, paths // 2),
        (have(CROSSING) | is_met_by_others, paths),
        (have(ENTERING, LEAVING, HALF_CROSSING, discounted=1) & is_optional_node, 0),  # it is no dead end
        (have(CROSSING, discounted=1) & (rows.inside.sizes == 0), -1),  # a link is built once
    ]
    most = np.select([which for which, _ in justified], [rhs for _, rhs in justified], -np.inf)
    return rows._replace(rhs=np.minimum(rows.rhs, most)), is_met_by_others, is_assumed


def _paths_across(instance: Instance, sets: Ragged) -> Ints:
    """The most that two nodes need, of which each set holds just one."""
    from scipy import sparse

    stated = instance.link_requirements
    sizes, members = [len(one.members) for one in stated], np.hstack([one.members for one in stated])
    roots, paths = np.repeat([one.roots[0] for one in stated], sizes), np.repeat([one.paths for one in stated], sizes)
    holds = sparse.csr_array((np.ones(len(sets.items)), sets.items, sets.start), (len(sets.sizes), instance.node_count))
    parted, most = Matrix.of(holds[:, members] - holds[:, roots]).columns, 0 * sets.sizes
    np.maximum.at(most, parted.owners, paths[parted.items])
    return most


def _excess(instance: Instance, sets: Ragged, length: Floats, saved: Floats, checkpoint: Callable[[], None]) -> Floats:
    """What each set's separate component pays beyond what its root saves. ``length`` is each link's, either way."""
    links, is_protected = instance.listed, instance.least_degree > 1
    ends = np.column_stack((links.tail, links.head))
    arcs = arcs_of(instance.node_count, ends.ravel(), ends[:, ::-1].ravel(), directed=True)
    length = np.where(is_protected[ends].any(axis=1, keepdims=True), np.inf, length).ravel()
    first, excess = sets.items[sets.start[sets.owners]], np.full(len(sets.sizes), -np.inf)
    others = np.flatnonzero(sets.items != first)
    for places in np.array_split(others, 1 + len(others) // _BATCH):
        for root, other in ((first[places], sets.items[places]), (sets.items[places], first[places])):
            checkpoint()
            np.maximum.at(excess, sets.owners[places], shortest_paths(arcs, length, root, other)[0] - saved[root])
    return excess
