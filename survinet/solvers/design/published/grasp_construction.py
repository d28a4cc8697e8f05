"""The GRASP's construction: one shortest path at a time, for a random pair, on randomly altered costs."""

from survinet.graph.arrays import Flags, Ints
from survinet.graph.cheapest import route
from survinet.graph.flows import TARGET
from survinet.graph.jit import kernel, routine
from survinet.graph.rng import RngState, below, exponential
from survinet.solvers.design.published.certificates import (
    Certificates,
    bar,
    drop_unused,
    forget,
    recount,
    required,
    take_paths,
)


@routine
def _add_paths(state: Certificates, pair: int, count: int, barred: Ints) -> int:
    """Route so many more paths, disjoint from those that the pair has. Returns how many there were."""
    graph = state.router.graph
    for word in range(len(barred)):
        barred[word] = 0
        for path in range(state.first_path[pair], state.first_path[pair] + state.found[pair]):
            barred[word] |= state.bits[path, word]
    bar(state, barred)
    graph.sink[state.target[pair]] = TARGET
    found = route(state.router, state.source[pair] + graph.offset, TARGET, count)
    graph.sink[state.target[pair]] = 0
    take_paths(state, pair, graph, found)
    return found


@kernel
def construct(state: Certificates, rng: RngState, pending: Ints, barred: Ints, halt: Flags) -> bool:
    """Give every pair its paths. Returns False where the time ran out."""
    for pair in range(len(pending)):
        forget(state, pair)
        pending[pair] = pair
    drop_unused(state)
    for link, cost in enumerate(state.links.cost):
        state.router.price[link] = cost * exponential(rng)
    count = len(pending)
    while count and not halt[0]:
        pair = pending[below(rng, count)]
        if not _add_paths(state, pair, 1, barred):  # the pair's earlier paths are in the way, so route all at once
            forget(state, pair)
            _add_paths(state, pair, required(state, pair), barred)
        waiting, count = pending[:count], 0
        for pair in waiting:
            recount(state, pair)
            if state.found[pair] < required(state, pair):
                pending[count] = pair
                count += 1
    drop_unused(state)
    return count == 0
