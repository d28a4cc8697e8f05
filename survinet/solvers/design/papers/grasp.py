"""The GRASP of Sartor and Robledo for the generalized Steiner problem, link- or node-disjoint."""

import math

import numpy as np

from survinet.graph.arrays import zeros
from survinet.graph.chance import new_dice
from survinet.solvers.design.job import Job
from survinet.solvers.design.papers.baseline import hand_in, iterations, with_bound
from survinet.solvers.design.papers.certificates import new_certificates
from survinet.solvers.design.papers.grasp_construction import construct
from survinet.solvers.design.papers.key_stars import improve, new_workbench

_ITERATIONS = 100


def run(job: Job) -> None:
    with with_bound(job):
        links = job.instance.links(job.instance.network.all_keys())
        state = new_certificates(job.instance, links)
        bench, dice, halt = new_workbench(job.instance, state), new_dice(job.rng("grasp")), job.clock.halt
        best = math.inf
        for number in iterations(job, _ITERATIONS):
            first = number == 1
            if not construct(state, dice, zeros(len(state.found)), bench.barred, job.clock.abandon if first else halt):
                break
            constructed = math.fsum(links.cost[state.chosen])
            state.router.price[:] = links.cost
            while improve(state, bench, False, halt) or improve(state, bench, True, halt):
                pass
            cost = math.fsum(links.cost[state.chosen])
            job.details["iterations"] = number
            if cost < best:
                best = cost
                job.details["local_search_saving"] = 1 - cost / constructed if constructed else 0.0
                hand_in(job, links.keys[np.flatnonzero(state.chosen)])
