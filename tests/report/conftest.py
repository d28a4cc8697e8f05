import networkx as nx
import pytest

import survinet as sn
from tests.support.networks import AWKWARD_NAMES


@pytest.fixture(scope="package")
def square():
    """A ring of four awkward names with one dear chord, on a map."""
    graph = nx.Graph()
    for name, lon, lat in zip(AWKWARD_NAMES, (4, 5, 5, 4), (50, 50, 51, 51), strict=True):
        graph.add_node(name, lon=lon, lat=lat)
    nx.add_cycle(graph, AWKWARD_NAMES, cost=1.0, failure=0.01, owner="us")
    graph.add_edge(*AWKWARD_NAMES[::2], cost=9.0, failure=0.01, owner="them")
    return graph


@pytest.fixture(scope="package")
def answers(square):
    first, second, third, fourth = AWKWARD_NAMES
    ring = nx.restricted_view(square, [], [(first, third)])
    return {
        "design": sn.solve(sn.DesignProblem(square)),
        "capacity": sn.solve(sn.CapacityProblem(ring, [(first, second, 3)])),
        "protect": sn.solve(sn.ProtectionProblem(ring, [(first, second, 0), (third, fourth)])),
        "inspect": sn.inspect(nx.path_graph(AWKWARD_NAMES)),
    }
