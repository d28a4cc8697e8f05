"""Benders decomposition by fault.

Cuts across splits of the nodes come first, since they need no LP. Then the faults are asked about a point between the
master's and the best feasible one: the master's own points jump from corner to corner, and their cuts say little about
the optimum (in-out separation).
"""

import numpy as np

from survinet.graph.arrays import Floats
from survinet.solvers.capacity.job import Job
from survinet.solvers.capacity.master import Master, master_for

_TOWARDS_MASTER = 0.3
_FIRST_SPLITS, _LATER_SPLITS = 60, 2
"""The most rounds of cuts across splits: at first, and before each later routing."""


def run(job: Job) -> None:
    master = master_for(job)
    if job.ideal is not None and job.relaxed.plan is not None:
        # With the marginal costs as lengths, the first cut is the whole proof where nothing fails and nothing is built.
        cut = job.pricer.cut(0, np.maximum(job.problem.objective.subgradient(job.relaxed.plan.added), 0.0))
        master.add([cut] if cut else [])
    converge(job, master)
    if job.problem.modules is not None:
        from survinet.solvers.capacity.whole_modules import ModuleSearch  # only this needs SCIP

        ModuleSearch(job, master).run()


def converge(job: Job, master: Master) -> None:
    """Add cuts until the bound meets the best plan, with fractions of modules allowed."""
    share, last, splits = _TOWARDS_MASTER, None, _FIRST_SPLITS
    while not job.relaxed.is_settled:
        outer = _solve_with_splits(job, master, splits)
        if job.relaxed.is_settled:
            return
        inner = outer if job.relaxed.plan is None else job.relaxed.plan.added
        cuts = job.examine(share * outer + (1 - share) * inner)
        job.details["rounds"] = job.details.get("rounds", 0) + 1
        # A master that stays put has met cuts that it violates by less than its solver can see.
        stuck = last is not None and np.allclose(outer, last, rtol=0, atol=job.slack)
        if share == 1 and (not cuts or stuck):
            return
        master.add(cuts)
        share, last, splits = _TOWARDS_MASTER if cuts and not stuck else 1.0, outer if cuts else None, _LATER_SPLITS


def _solve_with_splits(job: Job, master: Master, rounds: int) -> Floats:
    added = master.solve()
    for _ in range(rounds):
        cuts = [cut for cut in job.cut_sets.tightest(added, 2) if cut.violation(added) > 1e-6 * job.unit]
        if not cuts or job.relaxed.is_settled:
            break
        master.add(cuts)
        added = master.solve()
    return added
