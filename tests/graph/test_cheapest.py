import networkx as nx
import numpy as np
import pytest

from survinet.graph.cheapest import link_of, route, router
from survinet.graph.flows import TARGET, clear, flow_graph

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize("split", [False, True])
def test_disjoint_paths_cost_what_a_minimum_cost_flow_does(split):
    size = 12
    for seed in range(25):
        rng = np.random.default_rng(seed)
        tail, head = np.array(nx.gnm_random_graph(size, 28, seed).edges).T.copy()
        price = rng.integers(0, 9, len(tail)).astype(float)
        graph = flow_graph(size, tail, head, np.ones(len(tail)), np.ones(len(tail)), split=split)
        graph.sink[0] = TARGET
        search = router(graph, price, np.zeros(len(tail), dtype=bool))
        reference = nx.DiGraph((("in", v), ("out", v), {"capacity": 1 if split else 99}) for v in range(size))
        for a, b, weight in zip([*tail, *head], [*head, *tail], [*price, *price], strict=True):
            reference.add_edge(("out", a), ("in", b), capacity=1, weight=int(weight))
        for source in (1, 2):  # the second shows that the first left nothing behind
            found = route(search, source + graph.offset, TARGET, 99)
            used = [link_of(graph, pair) for pair in np.flatnonzero(graph.flow[::2])]
            flow = nx.max_flow_min_cost(reference, ("out", source), ("in", 0))
            assert sum(price[link] for link in used if link >= 0) == nx.cost_of_flow(reference, flow)
            assert found == sum(flow["out", source].values())
            clear(graph)
