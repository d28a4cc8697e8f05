"""Knock a design out of a local optimum: tear out some links in one place, and rebuild at disturbed prices."""

from survinet.graph.arrays import Flags, Ints
from survinet.graph.chance import below, uniform
from survinet.graph.cheapest import Router
from survinet.graph.jit import routine
from survinet.solvers.design.construction import serve_all
from survinet.solvers.design.draft import Draft, links_at, other_end, switch
from survinet.solvers.design.feasibility import turns_of
from survinet.solvers.design.pruning import strip_dead_end

_NEAR = 6
_LONGEST_WALK = 8


@routine
def _step(draft: Draft, node: int, along_design: bool) -> int:
    """A random neighbour: in the design, or over one of the node's cheapest candidates."""
    around = links_at(draft, node)
    if along_design and draft.degree[node]:
        skip = below(draft.dice, draft.degree[node])
        for link in around:
            skip -= draft.chosen[link]
            if skip < 0:
                return other_end(draft.links, link, node)
    return other_end(draft.links, around[below(draft.dice, min(len(around), _NEAR))], node)


@routine
def _pick_place(draft: Draft, place: Ints) -> None:
    """Fill ``place`` with nodes that are near each other, and shuffle the members' turns a little."""
    dice = draft.dice
    members = turns_of(draft.needs, below(dice, len(draft.needs.paths)))
    one, other = below(dice, len(members)), below(dice, len(members))
    members[one], members[other] = members[other], members[one]
    place[0] = members[one]
    for _ in range(below(dice, _LONGEST_WALK)):
        place[0] = _step(draft, place[0], True)
    for count in range(1, len(place)):
        place[count] = _step(draft, place[count - 1 - below(dice, min(count, 3))], uniform(dice) < 0.5)


@routine
def kick(draft: Draft, router: Router, room: Ints, halt: Flags) -> bool:
    """Change the draft into another design, which may have spare links. Returns False where that failed."""
    dice, cost = draft.dice, draft.links.cost
    place = room[: 1 + below(dice, len(room))]
    _pick_place(draft, place)
    for node in place:
        for link in links_at(draft, node):
            router.price[link] = cost[link] * (0.5 + uniform(dice))
            if draft.chosen[link] and not draft.links.kept[link] and uniform(dice) < 0.7:
                switch(draft, link)
    torn = draft.journal[0]
    for step in range(1, torn + 1):
        strip_dead_end(draft, draft.links.tail[draft.journal[step]])
        strip_dead_end(draft, draft.links.head[draft.journal[step]])
    torn = draft.journal[0]
    for link in draft.journal[1 : torn + 1]:
        router.price[link] = cost[link] * (0.8 + uniform(dice))
    served = serve_all(draft, router, halt)
    for link in draft.journal[1 : torn + 1]:
        router.price[link] = cost[link]
    for node in place:
        for link in links_at(draft, node):
            router.price[link] = cost[link]
    return served
