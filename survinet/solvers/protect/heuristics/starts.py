"""Quick paths for any protection problem, and a pass that improves paths one at a time."""

from collections.abc import Iterator, Sequence

from survinet.models.protect.check import REFUSED, Paths
from survinet.models.protect.connections import Route
from survinet.solvers.protect.context import ProtectionContext


def one_by_one(context: ProtectionContext) -> Paths | None:
    """In order of priority, each connection takes the first of its most reliable pair among what is left."""
    problem, routes = context.problem, context.routes
    left = problem.capacity.copy()
    for one, bandwidth in zip(problem.connections, problem.bandwidth, strict=True):
        left[list(one.primary or ())] -= bandwidth
    primaries = []
    for place, (one, bandwidth) in enumerate(zip(problem.connections, problem.bandwidth, strict=True)):
        pair = None if one.primary else routes.reliable_pair(*one[:2], context.for_primary(place) & (left >= bandwidth))
        if pair:
            left[list(pair[0])] -= bandwidth
        elif not one.primary and problem.minimize != "refused":
            return None
        primaries.append(pair[0] if pair else one.primary or ())
    return with_backups(context, primaries)


def with_backups(context: ProtectionContext, primaries: Sequence[Route]) -> Paths:
    """Each backup shares as little as it can with its own primary, and keeps off the links that others fill."""
    problem, routes = context.problem, context.routes
    left = problem.capacity - sum(
        routes.among(one) * size for one, size in zip(primaries, problem.bandwidth, strict=True)
    )
    paths = []
    for one, primary, bandwidth in zip(problem.connections, primaries, problem.bandwidth, strict=True):
        own = routes.among(primary)
        backup = primary and (
            one.backup or routes.shortest(*one[:2], own | (left >= bandwidth), problem.probability * own)
        )
        paths.append((primary, backup or primary))
    return paths


def shorten(context: ProtectionContext) -> None:
    """Replace one path after another while that lowers the objective, or the length at the same objective."""
    improved = context.incumbent.solution is not None
    while improved:
        improved = False
        for place in range(len(context.problem.connections)):
            context.clock.checkpoint()
            for paths in _alternatives(context, place):
                improved |= context.offer(paths)


def _alternatives(context: ProtectionContext, place: int) -> Iterator[Paths]:
    problem, routes, one = context.problem, context.routes, context.problem.connections[place]
    for side in (
        side
        for side, given in enumerate((one.primary, one.backup))
        if not given and (context.incumbent.solution or [])[place] != REFUSED
    ):
        paths = list(context.incumbent.solution or ())
        now, partner = routes.among(paths[place][side]), routes.among(paths[place][1 - side])
        others = [pair for other, pair in enumerate(paths) if other != place]
        primaries, backups = (routes.among(*(pair[kind] for pair in others)) for kind in (0, 1))
        allowed = context.wide_enough(place) if side else context.for_primary(place)
        for barred in (primaries | backups, primaries, (primaries | backups) & ~now, routes.among()):
            for weight in (problem.probability * partner, None):
                if route := routes.shortest(*one[:2], allowed & ~barred, weight):
                    yield [
                        *paths[:place],
                        (paths[place][0], route) if side else (route, paths[place][1]),
                        *paths[place + 1 :],
                    ]
