"""The demands of a capacity problem and, for problem B, the routes that each may take."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from survinet.data.limits import MOST_LINKS, check_size
from survinet.data.network import Traffic
from survinet.data.tables.capacity import read_routes
from survinet.data.tables.headers import Headers
from survinet.errors import InputError, counted
from survinet.graph.arrays import Floats, Ints, Ragged, ints
from survinet.models.capacity.links import CapacityLinks

Route = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Demands:
    """Positive demands, sorted by source. Those between the same nodes with the same routes are added up.

    ``routes`` holds the links of every route from source to target, and ``owner`` its demand, in rising order.
    """

    source: Ints
    target: Ints
    amount: Floats
    routes: Ragged | None
    owner: Ints


def gather(traffic: Traffic, links: CapacityLinks, routes: object, headers: Headers) -> tuple[Demands, list[str]]:
    """The demands with their routes, and notes on what is of no use."""
    pairs = list(zip(traffic.source.tolist(), traffic.target.tolist(), strict=True))
    wanted = [row for row, (a, b) in enumerate(pairs) if a != b and traffic.amount[row] > 0]
    local = sum(a == b and amount > 0 for (a, b), amount in zip(pairs, traffic.amount, strict=True))
    notes = [f"{counted(local, 'demand')} from a node to itself, which no link has to carry."] if local else []

    def turned(a: int, b: int, route: Sequence[int] = ()) -> tuple[tuple[int, int], Route]:
        return ((a, b), tuple(route)) if links.directed or a < b else ((b, a), tuple(route[::-1]))

    shared: dict[tuple[int, int], set[Route]] = {turned(*pairs[row])[0]: set() for row in wanted}
    is_given = isinstance(routes, str) and routes == "given"
    if isinstance(routes, Integral) and not isinstance(routes, bool):
        shared = _shortest_routes(links, list(shared), int(routes))
    elif is_given and not any(traffic.paths):
        raise InputError(f"{links.network.source}: it gives no admissible paths; use --routes FILE or --routes K.")
    elif routes is not None and not is_given:
        listed = [turned(*route) for route in read_routes(routes, links.network, links.between, headers)]
        for pair, route in listed:
            shared.get(pair, set()).add(route)
        if idle := sum(pair not in shared for pair, _ in listed):
            notes.append(f"{counted(idle, 'route')} between nodes that have no demand, and so of no use.")

    total: dict[tuple[tuple[int, int], tuple[Route, ...]], float] = {}
    for row in wanted:
        pair = turned(*pairs[row])[0]
        own = {
            turned(*pairs[row], _admissible(links, *pairs[row], *path))[1] for path in traffic.paths[row] if is_given
        }
        key = pair, tuple(sorted(own | shared[pair]))
        total[key] = total.get(key, 0.0) + float(traffic.amount[row])
    keys = sorted(total)
    source, target = ints([pair for pair, _ in keys]).reshape(-1, 2).T.copy()
    table = Ragged.of([ints(route) for _, own_routes in keys for route in own_routes])
    owner = np.repeat(np.arange(len(keys)), ints([len(own_routes) for _, own_routes in keys]))
    return Demands(
        source, target, np.array([total[key] for key in keys]), None if routes is None else table, owner
    ), notes


def _admissible(links: CapacityLinks, source: int, target: int, place: str, path: list[int]) -> list[int]:
    """The path from source to target. A file may list its links from either end."""
    for route in (path, path[::-1]):
        nodes = links.walk(source, route)
        if nodes and nodes[-1] == target and len(set(nodes)) == len(nodes):
            return route
    names = links.network.nodes
    raise InputError(f"{place}: these links are no simple path from {names[source]} to {names[target]}; mend the path.")


def _shortest_routes(
    links: CapacityLinks, pairs: list[tuple[int, int]], count: int
) -> dict[tuple[int, int], set[Route]]:
    """The cheapest simple routes by Yen's algorithm, or those with the fewest links where costs are missing."""
    import networkx as nx

    if count < 1:
        raise InputError(f"routes is {count}; the number of shortest routes must be 1 or more.")
    check_size("routes", "routes", count * len(pairs), MOST_LINKS)
    size = len(links.network.nodes)
    length = np.ones(len(links)) if np.isnan(links.cost).any() else links.cost
    graph = nx.empty_graph(size, nx.DiGraph if links.directed else nx.Graph)
    for link, (a, b) in enumerate(zip(links.tail.tolist(), links.head.tolist(), strict=True)):
        if a != b:  # a node in the middle of each link keeps parallel ones apart
            graph.add_weighted_edges_from(((a, size + link, length[link]), (size + link, b, 0.0)))

    def routes(a: int, b: int) -> set[Route]:
        paths = nx.shortest_simple_paths(graph, a, b, "weight") if nx.has_path(graph, a, b) else ()
        return {tuple(node - size for node in path[1::2]) for path in itertools.islice(paths, count)}

    return {pair: routes(*pair) for pair in pairs}
