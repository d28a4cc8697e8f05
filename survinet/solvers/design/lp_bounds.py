"""The LP bounds of three cut models, side by side. Each is solved to the end, over all candidates."""

import math

import numpy as np

from survinet.models.design.cuts.formulation import formulate
from survinet.models.design.cuts.rows import Width
from survinet.models.design.cuts.separation import Separator
from survinet.solvers.design.job import Job
from survinet.solvers.design.relaxation import Relaxation
from survinet.solvers.design.scale import Scale

_MODELS = {"undirected": (Width.LINKS, False), "oriented": (Width.ARCS, False), "strengthened": (Width.RINGS, True)}


def run(job: Job) -> None:
    """The LPs need a design for their scale and to stay feasible. That design is no part of the answer."""
    job = job.apart()
    job.build_quickly()
    network = job.instance.network
    kept = math.fsum(network.costs(network.kept))
    for name, (width, strengthen) in _MODELS.items():
        bound = max(_lp_bound(job, width, strengthen=strengthen), 0.0) if job.incumbent.cost else 0.0
        job.details[name] = kept + bound
        job.incumbent.prove(bound)


def _lp_bound(job: Job, width: Width, *, strengthen: bool) -> float:
    instance, formulation = job.instance, formulate(job.instance, width)
    links = instance.links(np.hstack((job.neighbour_keys, job.incumbent.keys)))
    relaxation = Relaxation(formulation, links, Scale.of(job.incumbent), job.clock)
    separator, last = Separator(formulation, job.rng("lp bounds")), -math.inf
    while True:
        relaxation.solve()
        rows = separator.rows(relaxation.columns, relaxation.values, strengthen=strengthen)
        if rows.size:
            if relaxation.objective > last:  # dropping rows with no progress could go round in circles
                relaxation.drop_old_rows()
            last = max(last, relaxation.objective)
            relaxation.add_rows(rows)
        else:
            prices = relaxation.prices(0.0, instance.node_count)
            if not relaxation.add_cheap_links(prices):
                return prices.bound
            last = -math.inf
