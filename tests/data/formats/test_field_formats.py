import contextlib
import random

import networkx as nx
import pytest

import survinet as sn
from tests.support.networks import SQUARE

STEINLIB = """33D32945 STP File, STP Format Version 1.0
SECTION Graph
Nodes 4
Edges 4
E 1 2 3
E 2 3 4
E 1 3 9
E 3 4 1
END
Section Terminals
Terminals 2
T 1
T 3
End
EOF
"""


def tsplib(rule, *places, more=""):
    lines = "".join(f"{number} {place}\n" for number, place in enumerate(places, 1))
    return f"NAME: t\nTYPE : TSP\nDIMENSION: {len(places)}\nEDGE_WEIGHT_TYPE: {rule}\nNODE_COORD_SECTION\n{lines}{more}"


def explicit(layout, weights):
    return (
        f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\nEOF"
    )


def costs(network):
    return network.costs(network.all_keys()).tolist()


@pytest.mark.parametrize(
    ("rule", "a", "b", "distance"),
    [
        ("EUC_2D", "0 0", "1.5 2", 3),  # 2.5 rounds up
        ("EUC_3D", "0 0 0", "2 3 6.2", 7),
        ("CEIL_2D", "0 0", "3 4.01", 6),
        ("MAN_2D", "0 0", "1.3 -2.3", 4),
        ("MAN_3D", "0 0 0", "1 2 3.4", 6),
        ("MAX_2D", "0 0", "1.3 -2.6", 3),
        ("MAX_3D", "0 0 0", "1 2 3.4", 3),
        ("ATT", "0 0", "10 0", 4),  # 3.16 is raised
        ("ATT", "0 0", "30 10", 10),
        ("GEO", "0.00 -0.30", "0.00 0.30", 112),  # one degree of 111.3 km, plus 1, cut off
        ("GEOM", "0 0", "1 0", 111324),
        ("XRAY1", "359 0 0", "1 1.5 0", 200),
        ("XRAY2", "359 0 0", "1 3 0", 200),
    ],
)
def test_each_weight_type_follows_tsplibs_rule(write, rule, a, b, distance):
    assert costs(sn.read(write(tsplib(rule, a, b), "t.tsp"))) == [distance]


@pytest.mark.parametrize(
    ("layouts", "weights"),
    [
        ("FULL_MATRIX", "9999 12 13 14\n12 9999 23 24 13 23\n9999 34 14 24 34 9999"),
        ("UPPER_ROW LOWER_COL", "12 13 14\n23 24\n34"),
        ("LOWER_ROW UPPER_COL", "12 13 23 14 24 34"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 12 13 14 0 23 24 0 34 0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 12 0 13 23 0 14 24 34 0"),
    ],
)
def test_each_matrix_format_gives_the_same_distances(write, layouts, weights):
    for layout in layouts.split():
        assert costs(sn.read(write(explicit(layout, weights), "no-ending"))) == [12, 13, 14, 23, 24, 34]


def test_fixed_edges_are_kept_and_paid_for(write):
    text = tsplib("EUC_2D", "0 0", "30 0", "30 40", "0 40", more="FIXED_EDGES_SECTION\n3 1\n-1\nEOF")
    result = sn.solve(sn.DesignProblem(sn.read(write(text, "t.tsp"))))
    assert (result.status, result.objective, result.bound) == ("optimal", 160, 160)
    assert ("1", "3", 50, False) in [link[1:] for link in result.links]


@pytest.mark.parametrize(
    "edges", ["EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n2 3\n-1", "ADJ_LIST\nEDGE_DATA_SECTION\n2 1 3 -1\n-1"]
)
def test_edge_data_limits_the_candidates(write, edges):
    text = tsplib("EUC_2D", "0 0", "3 0", "3 4", more=f"EDGE_DATA_FORMAT: {edges}")
    assert costs(sn.read(write(text, "t.tsp"))) == [3, 4]


def test_steinlib_nodes_that_are_no_terminals_are_optional(write):
    assert sn.solve(sn.DesignProblem(sn.read(write(STEINLIB, "s.txt")), paths=1)).objective == 7


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (STEINLIB.replace("E 3 4 1", "E 3 4"), "line 8: 'E 3 4' should read"),
        (STEINLIB.replace("E 3 4 1", "E 3 5 1"), "line 8: there is no node 5"),
        (STEINLIB.replace("E 3 4 1", "E 3 4 -1"), "line 8: the cost is -1"),
        (STEINLIB.replace("E 3 4 1", "A 3 4 1"), "line 8: .*undirected"),
        (STEINLIB.replace("E 3 4 1\n", ""), "after 3 edges but declares 4"),
        (STEINLIB.replace("Nodes 4", "Nodes 4000000000"), "line 3: 4000000000 nodes is past the limit"),
        (STEINLIB[: STEINLIB.index("Section T")], "cut off"),
        (STEINLIB[: STEINLIB.index("T 3")], "after 1 terminals"),
        (tsplib("EUC_2D", "0 0").replace(": 1", ": 2000000000"), "line 3: 2000000000 nodes is past the limit"),
        (tsplib("EUC_2D", "0 0").replace(": 1", ": 2"), "after 1 nodes but DIMENSION is 2"),
        (tsplib("EUC_2D", "0 0", "1 nan"), "line 7: y is 'nan'"),
        (tsplib("EUC_2D", "0 0", "1 1").replace("2 1 1", "1 1 1"), "line 7: node 1 has a second place"),
        (tsplib("SPECIAL", "0 0"), "line 4: EDGE_WEIGHT_TYPE 'SPECIAL'"),
        (tsplib("EUC_2D", "0 0").replace("TSP", "ATSP"), "line 2: TYPE 'ATSP'"),
        (explicit("UPPER_ROW", "1 2 3"), "after 3 weights"),
        (explicit("UPPER_ROW", "1 2 3\n4 -5 6"), "line 6: the weight from node 2 to 4 is -5"),
        (explicit("FULL_MATRIX", "0 1 1 1 2 0 1 1 1 1 0 1 1 1 1 0"), "the same both ways"),
    ],
)
def test_a_bad_file_is_refused_with_place_and_cause(write, content, message):
    with pytest.raises(sn.InputError, match=message):
        sn.read(write(content, "bad.txt"))


@pytest.mark.parametrize(
    "original",
    [
        STEINLIB,
        SQUARE,
        "name;lon;lat;role;paths\na;1,5;2;supply;1\nb;3;4;demand;2\n",
        tsplib("GEO", "0 0", "1 2", "3 4", more="FIXED_EDGES_SECTION\n3 1\n-1\nEOF"),
        explicit("UPPER_ROW", "1 2 3\n4 5 6"),
    ],
)
def test_a_damaged_file_gives_a_problem_or_an_input_error(write, original):
    rng, accepted = random.Random(0), 0
    for _ in range(400):
        text = original
        for _ in range(rng.randint(1, 3)):
            place, noise = (
                rng.randrange(len(text)),
                rng.choice(["", "", "\n", " ", "-1", "0", '"', ",", ":", "1e400", "é"]),
            )
            text = text[:place] + noise + text[place + rng.choice([0, 1, 1, 6]) :] + " "
        with contextlib.suppress(sn.InputError):
            accepted += len(sn.DesignProblem(sn.read(write(text))).network.nodes) > 0
    assert 0 < accepted < 400


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.Graph(), "empty"),
        (nx.Graph([(1, 2, {"weight": -1})]), r"edge \(1, 2\): cost is -1"),
        (nx.Graph([(1, 2, {"weight": float("nan")})]), "write a number"),
        (nx.Graph([(1, 2, {"weight": [1]})]), "write a number"),
    ],
)
def test_a_bad_graph_is_refused(graph, message):
    with pytest.raises(sn.InputError, match=message):
        sn.DesignProblem(graph)


def test_graph_nodes_that_print_alike_stay_apart():
    graph = nx.Graph([(1, "1", {"cost": 2, "source": "survey"})])
    assert sn.solve(sn.DesignProblem(graph, paths=1)).links == (sn.Link("1", 1, "1", 2.0),)
