"""The root of the search: cutting planes and pricing on HiGHS."""

from collections.abc import Callable

import numpy as np

from survinet.graph.arrays import Floats
from survinet.models.design.cuts.formulation import formulate
from survinet.models.design.cuts.rows import Rows
from survinet.models.design.cuts.separation import Separator
from survinet.models.design.instance import Links
from survinet.solvers.design.candidates import thinned
from survinet.solvers.design.job import Job
from survinet.solvers.design.relaxation import Relaxation
from survinet.solvers.design.scale import Scale

_SPARE_NEIGHBOURS = 4
_PRICE_EVERY, _ASCEND_EVERY = 8, 4
_PATIENCE = 12
_STALL = 0.02
"""The root ends when its last rounds have closed less than this share of the gap."""


def solve_root(job: Job, follow: Callable[[Links, Floats], None], most_rounds: int | None = None) -> Relaxation:
    """Raise the incumbent's bound to that of the LP over all candidates. The incumbent must have a design.

    ``follow`` gets the LP's links and how much it builds of each, whenever it is priced.
    """
    instance, incumbent = job.instance, job.incumbent
    formulation = formulate(instance)
    keys = thinned(instance, job.candidates, instance.most_paths + _SPARE_NEIGHBOURS)
    relaxation = Relaxation(
        formulation, instance.links(np.hstack((keys, incumbent.keys))), Scale.of(incumbent), job.clock
    )
    separator = Separator(formulation, job.rng("root"))
    history: list[float] = []
    rounds = 0
    while True:
        relaxation.solve()
        rows = separator.rows(relaxation.columns, relaxation.values)
        history.append(relaxation.objective)
        done = not rows.size or history[-1] >= incumbent.goal or has_stalled(history, incumbent.cost)
        if done or rounds == most_rounds or rounds % _PRICE_EVERY == 0:
            prices = relaxation.prices(0.0, instance.node_count)
            incumbent.prove(prices.bound)
            follow(relaxation.columns.links, relaxation.columns.usage(relaxation.values))
            if incumbent.is_settled or rounds == most_rounds:
                return relaxation
            if relaxation.add_cheap_links(prices):
                history.clear()
            elif relaxation.scale.is_stale(incumbent):
                relaxation.rescale(Scale.of(incumbent))
                history.clear()
            elif done:
                return relaxation
        if rounds and rounds % _ASCEND_EVERY == 0:
            rows = Rows.joined([rows, relaxation.new_moats()])
        if len(history) > 1 and history[-1] > history[-2]:  # dropping rows with no progress could go round in circles
            relaxation.drop_old_rows()
        relaxation.add_rows(rows)
        rounds += 1


def has_stalled(history: list[float], best: float) -> bool:
    return len(history) > _PATIENCE and history[-1] - history[-1 - _PATIENCE] <= _STALL * (best - history[-1])
