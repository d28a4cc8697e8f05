"""The exact method: heuristics and the peaceful model for a start, the exact model for a proof, then shorter paths."""

import numpy as np

from survinet.data.limits import MOST_VARIABLES
from survinet.errors import InfeasibleError, SolverError
from survinet.graph.arrays import Floats
from survinet.models.protect.formulation import Formulation, exact_model, model_size, peaceful_model
from survinet.models.tolerances import PROBABILITY
from survinet.solvers.protect.job import Job
from survinet.solvers.protect.methods import METHODS
from survinet.solvers.protect.starts import one_by_one, shorten, with_backups

_TOTAL, _SOLVER_ERROR = 1e5, 1e-3
_STALE = 32
_TRIAL_NODES = 300
_SMALL_MODEL = 3_000
_WARM_STARTS = ("reliable-pair", "suurballe", "sca", "2cp-2a", "2cp-3a", "2cp-3b")


def run(job: Job) -> None:
    problem, incumbent = job.problem, job.incumbent
    warm_start(job)
    size = model_size(problem)
    if not incumbent.is_settled and size > _SMALL_MODEL:
        _search_peaceful(job)
    if not incumbent.is_settled and size > MOST_VARIABLES:
        raise SolverError(f"the exact model would have {size:,} variables, past {MOST_VARIABLES:,}")
    if not incumbent.is_settled:
        _prove(job, exact_model(problem, job.clock.checkpoint))
    shorten(job)
    if incumbent.plan and size <= _SMALL_MODEL:
        _search_shortest(job, exact_model(problem, job.clock.checkpoint))


def warm_start(job: Job) -> None:
    job.offer(one_by_one(job))
    for name in _WARM_STARTS:
        if not job.incumbent.is_settled and not METHODS[name].objection(job.problem):
            METHODS[name].load()(job)


def _offer(job: Job, formulation: Formulation, values: Floats) -> None:
    routes = formulation.model.routes(values)
    job.offer(list(zip(routes[0::2], routes[1::2], strict=True)))


def _search_peaceful(job: Job) -> None:
    if job.incumbent.plan is None:
        bare = peaceful_model(job.problem, backups=False).model
        if not job.minimize(
            bare, bare.hops, lambda values: job.offer(with_backups(job, bare.routes(values)[0::2])), nodes=_TRIAL_NODES
        ):
            raise InfeasibleError("The primaries can't all fit at once. Add links or capacity, or drop a connection.")
    peaceful = peaceful_model(job.problem)
    prices = peaceful.prices / (peaceful.prices.mean() or 1.0) * _TOTAL / 100
    objective = (peaceful.incurred * prices).sum() + peaceful.model.hops
    job.minimize(
        peaceful.model,
        objective,
        lambda values: _offer(job, peaceful, values),
        lambda _: job.incumbent.is_settled,
        nodes=_TRIAL_NODES,
    )
    shorten(job)


def _prove(job: Job, formulation: Formulation) -> None:
    """Search again for as long as the optimum leans on a cycle beside a path, or was far below the scale."""
    incumbent, (model, prices, incurred, _) = job.incumbent, formulation
    while not incumbent.is_settled:
        reference = min(incumbent.value, float(prices.sum())) or 1.0
        unit, found = reference / _TOTAL, list[Floats]()

        def keep(values: Floats, found: list[Floats] = found) -> None:
            found.append(values)
            _offer(job, formulation, values)

        def proved(bound: float, unit: float = unit) -> bool:
            incumbent.prove((bound - _SOLVER_ERROR) * unit)
            return incumbent.is_settled

        if not job.minimize(model, (incurred * (np.minimum(prices, 2 * reference) / unit)).sum(), keep, proved):
            if incumbent.plan:
                raise SolverError("HiGHS finds no paths, though there are some")
            raise InfeasibleError(
                "No paths let all primaries fit at once and keep each connection within its max_failure. "
                "Raise a limit, clear a given path, or add links."
            )
        job.clock.checkpoint()
        if not (found and model.forbid_cycles(found[-1])) and incumbent.value * _STALE > reference:
            return


def _search_shortest(job: Job, formulation: Formulation) -> None:
    """Of the paths that are as good as the best, those with the fewest links."""
    model, prices, incurred, _ = formulation
    value = job.incumbent.value
    too_dear = prices > value * (1 + PROBABILITY)
    model.zero("too_dear", incurred[too_dear])
    if value:
        model.at_least_zero(
            "as_good", 1e3 * (1 + PROBABILITY - (incurred[~too_dear] * (prices[~too_dear] / value)).sum())
        )
    job.minimize(model, model.hops, lambda values: _offer(job, formulation, values), nodes=_TRIAL_NODES)
