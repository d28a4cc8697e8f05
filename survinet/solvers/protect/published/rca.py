"""Reliable connection addition, from Keslassy and Orda: one more connection that never fails and disturbs none.

Links are free, or held by a backup, or by a primary. The new primary may take free links, and the new backup free and
backup links. Where the paper's reductions leave the question open, the integer model decides it.
"""

from survinet.errors import listing
from survinet.graph.spanning import components
from survinet.solvers.protect.context import ProtectionContext
from survinet.solvers.protect.published.disjoint import disjoint_paths
from survinet.solvers.protect.routes import Pair


def run(context: ProtectionContext) -> None:
    settled = [(one.primary or (), one.backup or ()) for one in context.problem.connections[:-1]]
    answer = addition(context, settled)
    if isinstance(answer, str):
        context.refusal = answer
    else:
        context.offer([*settled, answer])


def addition(context: ProtectionContext, settled: list[Pair]) -> Pair | str:
    """The paths of the connection after those that are settled, or why it has none."""
    routes, place = context.routes, len(settled)
    ends = context.problem.connections[place][:2]
    usable = context.wide_enough(place) & ~routes.among(*(primary for primary, _ in settled))
    free = usable & ~routes.among(*(backup for _, backup in settled))
    piece = components(routes.size, routes.tail[free], routes.head[free])
    own = free & (piece[routes.tail] == piece[ends[0]]) & context.for_primary(place)  # no primary reaches the rest (R2)
    if not routes.shortest(*ends, own):
        return "No path of free links is left for its primary."
    if len(bridges := routes.bridges(*ends, usable)):  # R1
        names = listing(map(context.problem.links.name, bridges))
        return f"Without the links of other primaries, every path crosses link {names}."
    weight = routes.small_cut_weights(free)
    pair = routes.disjoint_pair(*ends, own, weight) or disjoint_paths(context, (*ends, own), (*ends, usable))
    if pair is None:
        return "Each primary over free links leaves no disjoint backup, even over other backups."
    # A link that a backup holds already is lost to later primaries anyway, so it weighs nothing.
    return pair[0], routes.shortest(*ends, usable & ~routes.among(pair[0]), weight) or pair[1]
