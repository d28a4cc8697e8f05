"""Networks for tests."""

import itertools
import math
import random
from pathlib import Path

import networkx as nx
import pytest

SHARED = Path(__file__).parents[3] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference data is not beside this checkout")

SPUR = "from,to,cost\nAsh,Birch,2\nBirch,Cedar,3\nCedar,Ash,4\nCedar,Dune,1\n"
SQUARE = "from,to,cost\na,b,1\nb,c,2\nc,d,3\nd,a,4\na,c,9\n"

AWKWARD_NAMES = ["</script><script>document.title=1</script>", "=1+1", "$x_{ $", "Łódź"]


def graph_of(*links):
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(links, weight="cost")
    return graph


def scattered(seed, size, clusters=1, **choices):
    """Sites with places and no links. Each keyword is an attribute, with the values to draw it from."""
    rng = random.Random(seed)
    centres = [(rng.uniform(0, 3000), rng.uniform(0, 3000)) for _ in range(clusters)]
    graph = nx.Graph()
    for node in range(size):
        x, y = centres[node % clusters]
        drawn = {name: values[0] if node == 0 else rng.choice(values) for name, values in choices.items()}
        graph.add_node(node, x=x + rng.uniform(0, 100), y=y + rng.uniform(0, 100), **drawn)
    return graph


def spelled_out(sites):
    """The same sites with every pair as a listed link."""
    graph = sites.copy()
    for (a, here), (b, there) in itertools.combinations(sites.nodes(data=True), 2):
        graph.add_edge(a, b, cost=math.hypot(here["x"] - there["x"], here["y"] - there["y"]))
    return graph


def sparse(seed, size, links, **choices):
    """A ring with chords, with whole costs."""
    rng = random.Random(seed)
    graph = nx.cycle_graph(size)
    while graph.number_of_edges() < links:
        graph.add_edge(*rng.sample(range(size), 2))
    nx.set_edge_attributes(graph, {edge: rng.randint(20, 30) for edge in graph.edges}, "cost")
    for name, values in choices.items():
        nx.set_node_attributes(graph, {node: rng.choice(values) if node else values[0] for node in graph}, name)
    return graph
