"""The probability of a split, from trying every set of failed links."""

import math

import networkx as nx
import numpy as np


def random_network(rng, down):
    """A multigraph with loops, parallel links and often optional nodes, and its terminals."""
    size = rng.randint(2, 8)
    graph = nx.MultiGraph()
    graph.add_nodes_from(range(size))
    pairs = [(node, rng.randrange(node)) for node in range(1, size) if rng.random() < 0.97]
    pairs += [rng.choices(range(size), k=2) for _ in range(rng.randint(size, 14) - len(pairs))]
    for link, pair in enumerate(pairs):
        graph.add_edge(*pair, id=link, unavailability=down(rng))
    terminals = rng.sample(range(size), rng.choice([size, rng.randint(1, size)]))
    nx.set_node_attributes(graph, {node: "terminal" if node in terminals else "optional" for node in graph}, "role")
    return graph, terminals


def split(graph, terminals, sure=None):
    """Where the link with the id ``sure`` never fails."""
    links = list(graph.edges(data=True))
    works = np.arange(2 ** len(links))[:, None] >> np.arange(len(links)) & 1 == 1
    down = np.array([0.0 if own["id"] == sure else own["unavailability"] for *_, own in links])
    reached = {node: np.full(len(works), node == terminals[0]) for node in graph}
    for _ in graph:
        for (a, b, _), is_up in zip(links, works.T, strict=True):
            both = (reached[a] | reached[b]) & is_up
            reached[a], reached[b] = reached[a] | both, reached[b] | both
    is_split = ~np.all([reached[node] for node in terminals], axis=0)
    return math.fsum(np.where(works, 1 - down, down)[is_split].prod(axis=1))
