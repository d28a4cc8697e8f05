import random

import networkx as nx
import numpy as np
import pytest

from survinet.models.analysis.what_if import standing
from survinet.models.design.requirements.connectivity import Requirement


@pytest.mark.parametrize("seed", range(40))
def test_standing_agrees_with_the_count_of_paths_to_the_targets(seed):
    draw = random.Random(seed)
    graph = nx.gnm_random_graph(8, draw.randint(4, 12), seed=seed)
    targets = np.arange(draw.randint(1, 3))
    members = np.arange(len(targets), 8)
    tail, head = np.array(graph.edges).T.copy()
    none, one = standing(8, tail, head, [Requirement(members=members, targets=targets, paths=2)])

    nx.set_edge_attributes(graph, 1, "capacity")
    graph.add_edges_from((target, "sink") for target in targets.tolist())
    paths = np.array([nx.maximum_flow_value(graph, member, "sink") for member in members.tolist()])
    assert (none[members] == (paths == 0)).all()
    assert (one[members] == (paths == 1)).all()
