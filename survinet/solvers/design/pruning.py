"""Drop the links that a design can do without."""

from survinet.graph.arrays import Flags, Ints
from survinet.graph.jit import kernel, routine
from survinet.solvers.design.draft import Draft, links_at, other_end, switch, take_back
from survinet.solvers.design.feasibility import survives


@routine
def strip_dead_end(draft: Draft, node: int) -> int:
    """Drop links for as long as they lead to an optional node with no other. Returns the node where that stops."""
    while draft.degree[node] == 1 and draft.needs.least_degree[node] == 0:
        last = 0
        for last in links_at(draft, node):
            if draft.chosen[last]:
                break
        if draft.links.kept[last]:
            break
        switch(draft, last)
        node = other_end(draft.links, last, node)
    return node


@routine
def drop_if_spare(draft: Draft, link: int) -> bool:
    """Drop a link, with the path through optional nodes that it is part of, if the draft stays a design."""
    a, b, least = draft.links.tail[link], draft.links.head[link], draft.needs.least_degree
    if not draft.chosen[link] or draft.links.kept[link] or draft.degree[a] <= least[a] or draft.degree[b] <= least[b]:
        return False
    steps = draft.journal[0]
    switch(draft, link)
    a = strip_dead_end(draft, a)
    if survives(draft, a, strip_dead_end(draft, b)):
        return True
    take_back(draft, steps)
    return False


@kernel
def prune(draft: Draft, order: Ints, halt: Flags) -> bool:
    """Try these links in order. One that is needed stays needed as others go, so one pass is enough."""
    for link in order:
        if halt[0]:
            return False
        drop_if_spare(draft, link)
    return True
