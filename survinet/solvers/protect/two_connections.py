"""Keslassy and Orda's heuristics for two connections of which the first must not fail.

In 2CP-2 the first primary is given; in 2CP-3 nothing is. Those with an N are the paper's plain rivals to its own.
"""

from survinet.graph.arrays import Floats
from survinet.models.protect.check import Paths
from survinet.models.protect.connections import Route
from survinet.solvers.protect.disjoint import disjoint_paths
from survinet.solvers.protect.job import Job
from survinet.solvers.protect.sca import add_second, best_of


def run_2a(job: Job) -> None:
    job.offer(_from_primary(job, job.problem.connections[0].primary))


def run_2n(job: Job) -> None:
    routes, (one, two), probability = job.routes, job.problem.connections, job.problem.probability
    rest = ~routes.among(one.primary or ())
    primary = routes.shortest(*two[:2], rest, probability)
    on_primary = routes.among(primary or ())
    backup = routes.shortest(*one[:2], rest & ~on_primary, probability) or routes.shortest(*one[:2], rest, probability)
    if one.primary and primary and backup:
        off_backup = ~routes.among(backup)
        ways = [(rest & off_backup, on_primary), (rest, on_primary), (off_backup, ~rest)]
        seconds = [routes.shortest(*two[:2], allowed, probability * shared) or primary for allowed, shared in ways]
        job.offer(best_of(job, *([(one.primary, backup), (primary, second)] for second in seconds)))


def run_3a(job: Job) -> None:
    _pair_first(job, job.routes.small_cut_weights(job.wide_enough(0)))


def run_3n(job: Job) -> None:
    _pair_first(job, job.problem.probability)


def run_3b(job: Job) -> None:
    _primary_first(job, job.routes.small_cut_weights(job.wide_enough(0)))


def run_3n2(job: Job) -> None:
    _primary_first(job, job.problem.probability)


def _pair_first(job: Job, weight: Floats) -> None:
    first = job.routes.disjoint_pair(*job.problem.connections[0][:2], job.wide_enough(0), weight)
    job.offer(first and add_second(job, first))


def _primary_first(job: Job, weight: Floats) -> None:
    job.offer(_from_primary(job, job.routes.shortest(*job.problem.connections[0][:2], job.wide_enough(0), weight)))


def _from_primary(job: Job, primary: Route | None) -> Paths | None:
    """2CP-2A: a first backup that leaves the second connection a path of its own, if there is one."""
    if primary is None:
        return None
    routes, (one, two) = job.routes, job.problem.connections
    rest = ~routes.among(primary)
    if apart := disjoint_paths(job, (*one[:2], rest), (*two[:2], rest)):
        return add_second(job, (primary, apart[0]))
    backup, second = routes.shortest(*one[:2], rest, job.problem.probability), routes.reliable_pair(*two[:2], rest)
    return [(primary, backup), second] if backup and second else None
