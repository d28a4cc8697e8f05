"""Random Steiner trees and forests, and their optima from trying every set of nodes and every grouping."""

import itertools
import math
from functools import cache

import networkx as nx
import numpy as np

from survinet.solvers.design.steiner.graph import SteinerGraph

NOT_HALTED = np.zeros(1, dtype=bool)


def random_links(rng, size, cost):
    """A connected multigraph, as (a, b, cost): a tree or a grid, with more links at random."""
    if rng.random() < 0.4:
        width = rng.randint(2, 4)
        ends = [(a, a - 1) for a in range(size) if a % width] + [(a, a - width) for a in range(width, size)]
        ends += [rng.sample(range(size), 2) for _ in range(rng.randint(0, 2))]
    else:
        ends = [(a, rng.randrange(a)) for a in range(1, size)]
        ends += [rng.sample(range(size), 2) for _ in range(rng.randint(2, 2 * size))]
    return [(a, b, cost(rng)) for a, b in ends]


def random_graph(rng, size=None, terminals=None):
    size, highest = size or rng.randint(6, 11), rng.choice([1, 2, 3, 9, 50])
    tail, head, cost = map(np.array, zip(*random_links(rng, size, lambda rng: rng.randint(1, highest)), strict=True))
    chosen = rng.sample(range(size), terminals or rng.randint(3, size - 2))
    return SteinerGraph.of(tail, head, cost.astype(float), np.isin(np.arange(size), chosen))


def links_of(graph):
    return list(zip(graph.tail.tolist(), graph.head.tolist(), graph.cost.tolist(), strict=True))


def cheapest_tree(links, terminals):
    """The least of the minimum spanning trees on the terminals and each set of other nodes."""
    links, terminals = sorted(links, key=lambda link: link[2]), set(terminals)
    others, best = list({node for link in links for node in link[:2]} - terminals), math.inf
    for count in range(min(len(others), len(links)) + 1):
        for more in itertools.combinations(others, count):
            piece, costs = {node: {node} for node in (*terminals, *more)}, []
            for a, b, cost in links:
                if a in piece and b in piece and piece[a] is not piece[b]:
                    piece[a] |= piece[b]
                    piece.update(dict.fromkeys(piece[b], piece[a]))
                    costs.append(cost)
            if len(costs) == len(piece) - 1:
                best = min(best, math.fsum(costs))
    return best


def optimum(graph):
    return cheapest_tree(links_of(graph), graph.terminals.tolist())


def cheapest_forest(links, sets):
    @cache
    def tree(group):
        return cheapest_tree(links, {node for one in group for node in sets[one]})

    @cache
    def forest(left):
        groups = ((left[0], *more) for count in range(len(left)) for more in itertools.combinations(left[1:], count))
        return min(tree(one) + forest(tuple(x for x in left if x not in one)) for one in groups) if left else 0.0

    return forest(tuple(range(len(sets))))


def connects(graph, chosen):
    tree = nx.MultiGraph(list(zip(graph.tail[chosen], graph.head[chosen], strict=True)))
    tree.add_nodes_from(graph.terminals)
    return set(graph.terminals) <= nx.node_connected_component(tree, graph.terminals[0])


def random_sets(rng, size, most=5):
    """Disjoint sets of two or three nodes."""
    nodes, sets = rng.sample(range(size), size), []
    while len(nodes) > 2 and len(sets) < most:
        count = rng.choice([2, 2, 2, 3])
        sets, nodes = [*sets, nodes[:count]], nodes[count:]
    return sets


def requirements_of(sets):
    return {(one[0], node): 1 for one in sets for node in one[1:]}
