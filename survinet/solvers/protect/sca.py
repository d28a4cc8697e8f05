"""Survivable connection addition, from Keslassy and Orda, "Establishing Multiple Survivable Connections".

It gives a second connection the paths least likely to fail, beside a first one with two disjoint paths.
"""

import numpy as np

from survinet.graph.spanning import components
from survinet.models.protect.check import Paths, judge
from survinet.solvers.protect.job import Job, hops
from survinet.solvers.protect.routes import HOP, Pair


def run(job: Job) -> None:
    first = job.problem.connections[0]
    assert first.primary
    assert first.backup
    job.refusal = "The first primary leaves the second connection no path."
    if job.offer(add_second(job, (first.primary, first.backup))) and job.problem.minimize == "failure":
        probability = job.problem.probability  # their Theorem 1, less what ties between paths are broken by
        job.incumbent.prove(job.incumbent.value - 2 * HOP * len(probability) * probability.max())


def add_second(job: Job, first: Pair) -> Paths | None:
    """Share the first backup where a primary can avoid both paths. Else take the better way of being preempted."""
    routes, ends, probability = job.routes, job.problem.connections[1][:2], job.problem.probability
    on_primary, on_backup = routes.among(first[0]), routes.among(first[1])
    if shared := _sharing_the_backup(job, first):
        return [first, shared]
    unavoidable, primary = routes.reliable_pair(*ends, ~on_primary), routes.shortest(*ends, ~on_primary, probability)
    if unavoidable is None or primary is None:
        return None
    overlapping = routes.shortest(*ends, ~on_backup, probability * on_primary)
    return best_of(job, [first, unavoidable], [first, (primary, overlapping or primary)])


def best_of(job: Job, *options: Paths) -> Paths:
    """Those with which the second connection is least likely to fail, and of those the shortest."""
    return min(options, key=lambda paths: (judge(job.problem, paths).failures[1], hops(paths)))


def _sharing_the_backup(job: Job, first: Pair) -> Pair | None:
    """The first backup lets the second one bypass all bridges between the first and last piece that it touches."""
    routes, links, (source, target) = job.routes, job.problem.links, job.problem.connections[1][:2]
    free = ~routes.among(*first)
    spine = routes.shortest(source, target, free)
    if spine is None:
        return None
    inner = free & ~routes.among(routes.bridges(source, target, free))
    piece = components(routes.size, routes.tail[inner], routes.head[inner])
    order = list(dict.fromkeys(piece[links.walk(source, list(spine)) or []].tolist()))
    touched = [
        node for node in links.walk(job.problem.connections[0].source, list(first[1])) or [] if piece[node] in order
    ]
    touched.sort(key=lambda node: order.index(piece[node]))
    if not touched or piece[touched[0]] == piece[touched[-1]]:
        return routes.reliable_pair(source, target, free)
    primary, backup = routes.reliable_pair(source, target, free, (touched[0], touched[-1])) or ((), ())
    spliced = routes.shortest(source, target, routes.among(np.setdiff1d(backup, [-1]), first[1]))
    return (primary, spliced) if spliced else None
