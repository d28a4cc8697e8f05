"""Build a design, or repair one, by giving one member after another its cheapest paths."""

from survinet.graph.arrays import Flags
from survinet.graph.cheapest import Router, link_of, route
from survinet.graph.flows import TARGET, USED, clear
from survinet.graph.jit import kernel, routine
from survinet.solvers.design.draft import Draft, switch
from survinet.solvers.design.feasibility import aim, has_paths, release, set_lost, turns_of


@routine
def _buy_paths(draft: Draft, router: Router, member: int, sinks: int, paths: int) -> bool:
    graph = router.graph
    found = route(router, member + graph.offset, sinks, paths)
    for pair in graph.used[: graph.tally[USED]]:
        link = link_of(graph, pair)
        if link >= 0 and graph.flow[2 * pair] != 0 and not draft.chosen[link]:
            switch(draft, link)
    clear(graph)
    return found == paths


@routine
def serve_all(draft: Draft, router: Router, halt: Flags) -> bool:
    """Add links until all needs are met. Returns False where the router's links can't meet them.

    Links that the draft has are free. A member's paths may end at any member that was served before it, so searches
    stay short. With one path each, this is the shortest-path heuristic for Steiner trees.
    """
    needs = draft.needs
    for need in range(len(needs.paths)):
        members, paths, served = turns_of(needs, need), needs.paths[need], 0
        set_lost(needs, draft.graph, need, True)
        set_lost(needs, router.graph, need, True)
        sinks = aim(draft.graph, needs.root[need])
        for member in members:
            if not has_paths(draft.graph, member, sinks, paths) and (
                halt[0] or not _buy_paths(draft, router, member, sinks, paths)
            ):
                break
            draft.graph.sink[member + draft.graph.offset] |= TARGET
            served += 1
        release(draft.graph, needs.root[need], members[:served])
        set_lost(needs, draft.graph, need, False)
        set_lost(needs, router.graph, need, False)
        if served < len(members):
            return False
    return True


@kernel
def complete(draft: Draft, router: Router, halt: Flags) -> bool:
    return serve_all(draft, router, halt)
