"""Benders decomposition by fault.

The faults are asked about a point between the master's and the best feasible one. The master's own points jump from
corner to corner, and their cuts say little about the optimum (Ben-Ameur and Neto's in-out separation).
"""

import os

import numpy as np

from survinet.solvers.capacity.job import Job
from survinet.solvers.capacity.master import Master, master_for

_TOWARDS_MASTER = float(os.environ.get("LAM", 0.5))


def run(job: Job) -> None:
    master = master_for(job)
    converge(job, master)
    if job.problem.modules is not None:
        from survinet.solvers.capacity.whole_modules import branch_on_modules

        branch_on_modules(job, master)


def converge(job: Job, master: Master) -> None:
    """Add cuts until the bound meets the best plan, with fractions of modules allowed."""
    share, last = _TOWARDS_MASTER, None
    while not job.relaxed.is_settled:
        outer = master.solve()
        if os.environ.get("LOG"):
            print(round(job.clock.seconds, 2), job.relaxed.bound, job.relaxed.value, len(master.least), share)
        if job.relaxed.is_settled:
            return
        stuck = last is not None and np.allclose(outer, last, rtol=0, atol=job.slack)
        if stuck and share == 1 and cuts_added:  # noqa
            return  # the cuts are violated by less than the master's solver can see
        inner = outer if job.relaxed.plan is None else job.relaxed.plan.added
        cuts = job.examine(share * outer + (1 - share) * inner)
        job.details["rounds"] = job.details.get("rounds", 0) + 1
        if not cuts and share == 1:
            return
        master.add(cuts)
        share, last, cuts_added = _TOWARDS_MASTER if cuts and not stuck else 1.0, outer, bool(cuts)
