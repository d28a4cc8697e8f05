"""Better plans: give modules back, and search anew among the links of one region."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Flags, Floats
from survinet.graph.shortest import arcs_of, shortest_paths
from survinet.models.tolerances import INTEGRALITY
from survinet.solvers.capacity.discrete.purchases import Purchases
from survinet.solvers.capacity.discrete.root import Root
from survinet.solvers.capacity.discrete.separator import Separator
from survinet.solvers.capacity.discrete.tree import PurchaseSearch, SolveOpened

_FIRST_LINKS, _GROWTH = 15, 1.1
_NODES = 60
_PATIENCE = 12  # steps with no better plan
_PUSH = 0.3  # a fraction that lacks this much of 1 may be rounded up


def give_back(separator: Separator) -> None:
    """Take modules out of the best plan one by one, the dearest first, where the demands can be rerouted."""
    context, purchases = separator.context, separator.purchases
    if context.problem.modules is None or context.incumbent.solution is None:
        return
    values = purchases.values(context.incumbent.solution)
    for column in np.argsort(-purchases.cost * separator.rng.uniform(0.5, 1.0, len(values))).tolist():
        while values[column] and purchases.size[column]:
            fewer = values.copy()
            fewer[column] -= 1
            if len(separator.pooled(fewer).rhs) or len(separator.combinatorial(fewer, 1).rhs):
                break
            separator.metric(context.router.first_cuts(purchases.added(fewer), 1), fewer)
            if not context.offer_modules(purchases.counts(fewer)):
                break
            values = fewer


def searches(separator: Separator, solve_opened: SolveOpened, root: Root) -> Iterator[None]:
    """Large neighbourhood search, a step at a time. A region grows while its trees end within their nodes.

    Once it has stalled, it starts anew from a rounding of the root LP, even one that is worse than the best plan.
    """
    context, purchases, rng, size = separator.context, separator.purchases, separator.rng, float(_FIRST_LINKS)
    best, known, failures = context.incumbent, math.inf, 0
    while best.solution is not None and not best.is_gap_closed:
        if best.value < known:
            with suppress(SolverError):
                give_back(separator)
            values, known, failures = purchases.values(best.solution), best.value, 0
        is_free = links_near(separator, values, root.values, round(size))[purchases.link] | ~purchases.integer
        lower, upper = np.where(is_free, 0.0, values), np.where(is_free, purchases.most, values)
        cutoff, is_restart = float(purchases.cost @ values), failures >= _PATIENCE
        if is_restart:
            lower, upper = _around(root.values, purchases, rng)
            cutoff, failures = best.value + 2 * (best.value - best.bound), 0
        own = context.below(cutoff)
        with suppress(SolverError):
            tree = PurchaseSearch(separator.within(own), solve_opened, (lower, upper))
            is_exhausted = tree.run(tree.within_limits(separator.pooled(lower)), _NODES)
            if not is_restart:
                size = float(np.clip(size * (_GROWTH if is_exhausted else 1 / _GROWTH), 4, len(purchases.opens)))
        failures += 1
        if own.incumbent.solution is not None:
            values, failures = purchases.values(own.incumbent.solution), 0
        yield


def _around(guide: Floats, purchases: Purchases, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Limits that round each integer variable up or down, and some of them up in any case."""
    upper = np.where(purchases.integer, np.minimum(np.ceil(guide - INTEGRALITY), purchases.most), purchases.most)
    lower = np.floor(guide + INTEGRALITY + _PUSH * rng.random(len(guide))) * purchases.integer
    return np.minimum(lower, upper), upper


def links_near(separator: Separator, values: Floats, guide: Floats, size: int) -> Flags:
    """The links near a node or two, or those on which the plan and the root LP differ most."""
    data, purchases, rng = separator.data, separator.purchases, separator.rng
    count, nodes = len(purchases.opens), np.arange(data.node_count)
    if rng.random() < 0.3:
        differs = np.bincount(purchases.link, np.abs(values - guide) * purchases.cost, count)
        far = -differs * rng.random(count)
    else:
        arcs, length = (
            arcs_of(len(nodes), data.links.tail, data.links.head, directed=False),
            rng.uniform(0.3, 1.0, count),
        )
        centres = rng.choice(nodes, rng.integers(1, 3))
        near = np.min([shortest_paths(arcs, length, 0 * nodes + centre, nodes)[0] for centre in centres], axis=0)
        far = near[data.links.tail] + near[data.links.head]
    is_near = np.zeros(count, dtype=bool)
    is_near[np.argsort(far, kind="stable")[:size]] = True
    return is_near
