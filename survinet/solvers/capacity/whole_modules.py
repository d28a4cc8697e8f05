"""Whole modules by decomposition: an integer master on HiGHS, solved again whenever its solutions are cut off."""

import numpy as np

from survinet.graph.arrays import Floats, Ragged, indices
from survinet.models.tolerances import SEARCH_GAP
from survinet.solvers.capacity.job import InfeasibleError, Job
from survinet.solvers.capacity.master import Master, thinned, value_scale
from survinet.solvers.highs import LinearProgram

NO_MODULES_FIT = "No choice of whole modules within min_added and max_added is enough. Widen those limits."
_TOTAL = 1e5
_SOLVER_ERROR = 1e-3


def branch_on_modules(job: Job, master: Master) -> None:
    modules, incumbent = job.problem.modules, job.incumbent
    assert modules is not None
    sizes = np.zeros((len(job.lower), len(modules.link)))
    sizes[modules.link, indices(len(modules.link))] = modules.size
    cost_unit = max(value_scale(job), modules.cost.max(initial=0.0) / _TOTAL) / _TOTAL
    is_whole = bool((modules.cost == np.floor(modules.cost)).all())

    def proved(bound: float) -> None:
        bound = (bound - _SOLVER_ERROR) * cost_unit
        incumbent.prove(float(np.ceil(bound)) if is_whole else bound)

    gap = max(job.settings.gap, SEARCH_GAP)
    while not incumbent.is_settled:
        program, none = LinearProgram(), np.zeros(len(modules.link))
        most = np.ceil(job.top[modules.link] / modules.size)
        program.add_columns(modules.cost / cost_unit, none, most, Ragged.empty(len(none)), none[:0])
        program.add_dense_rows(job.lower / job.unit, sizes / job.unit, job.upper / job.unit)
        weights, least = thinned(master.weights, master.least, job)
        program.add_dense_rows(least / job.unit, weights @ sizes / job.unit)
        found: list[Floats] = []
        if not program.branch(indices(len(none)), gap, job.clock, found.append, proved):
            raise InfeasibleError(NO_MODULES_FIT)
        job.details["integer_rounds"] = job.details.get("integer_rounds", 0) + 1
        known = len(master.least)
        for counts in np.unique(np.round(found), axis=0):
            master.add(job.examine(sizes @ counts))
            job.offer_modules(counts)
        job.clock.checkpoint()
        if len(master.least) == known:
            return
