"""The two classic answers for one connection."""

import numpy as np

from survinet.solvers.protect.job import Job
from survinet.solvers.protect.routes import HOP


def reliable_pair(job: Job) -> None:
    """The pair least likely to fail, where overlap is allowed. It meets the quick bound, so it is optimal."""
    pair = job.routes.reliable_pair(*job.problem.connections[0][:2], job.wide_enough(0))
    job.offer(pair and [pair])


def suurballe(job: Job) -> None:
    """The cheapest disjoint pair or, where links have no cost, that with the fewest links."""
    problem, one = job.problem, job.problem.connections[0]
    cost = None if np.isnan(problem.cost).any() else problem.cost
    pair = job.routes.disjoint_pair(*one[:2], job.wide_enough(0), cost)
    job.refusal = "There are no two link-disjoint paths."
    if pair and job.offer([pair]) and problem.minimize == "cost" and one.max_failure == 0 and problem.probability.all():
        job.incumbent.prove(job.incumbent.value - HOP * len(problem.cost) * problem.cost.max())
