"""Graphs as drawing tools and other libraries save them."""

import networkx as nx
import pytest

import survinet as sn

YED = """<graphml xmlns:y="http://www.yworks.com/xml/graphml">
<key for="node" id="g" yfiles.type="nodegraphics"/><key for="edge" id="c" attr.name="cost"/>
<graph edgedefault="directed">{}
<edge source="n0" target="n1"><data key="c">1</data></edge><edge source="n1" target="n2"><data key="c">2</data></edge>
<edge source="n0" target="n2"><data key="c">4</data></edge></graph></graphml>""".format(
    "".join(
        f'<node id="n{at}"><data key="g"><y:ShapeNode><y:Geometry x="{at}" y="{at % 2}"/><y:NodeLabel>{name}'
        "<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>"
        for at, name in enumerate(["Ash", "Birch", "Cedar"])
    )
)


def triangle(kind=nx.Graph):
    graph = kind()
    graph.add_weighted_edges_from([("Ash", "Birch", 1), ("Birch", "Cedar", 2), ("Ash", "Cedar", 4)])
    return graph


def test_yed_has_arrows_that_are_links_and_labels_that_are_names(write):
    network = sn.read(write(YED), sites=write("name,role\nn0,terminal\nCedar,terminal\n", "sites.csv"))
    result = sn.solve(sn.DesignProblem(network, requirements=write("from,to,paths\nAsh,n2,2\n", "pairs.csv")))
    assert (network.nodes, result.objective) == (("Ash", "Birch", "Cedar"), 7)
    assert "direction means nothing" in result.notes[0]
    assert network.metric is None
    assert network.coordinates.tolist() == [[0, 0], [1, -1], [2, 0]]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("save", [nx.write_gexf, nx.write_edgelist, nx.write_weighted_edgelist, nx.write_gml])
def test_what_networkx_writes(tmp_path, save, kind):
    save(triangle(kind), tmp_path / "graph")
    assert sn.solve(sn.DesignProblem(sn.read(tmp_path / "graph"))).objective == 7


@pytest.mark.parametrize(
    "text",
    ['from to cost\n"New York" b 1\nb c 2\n', "# a remark\nNew York\tb\t1\nb\tc\t2\n", '3 2\n"New York" b 1\nb c 2\n'],
    ids=["header", "tabs", "counts"],
)
def test_a_list_of_edges(write, text):
    assert sn.to_frame(sn.read(write(text)))[["from", "cost"]].to_numpy().tolist() == [["New York", 1], ["b", 2]]


def test_a_list_of_edges_with_a_word_too_many_is_refused(write):
    with pytest.raises(sn.InputError, match="line 3: the line has 4 words"):
        sn.read(write("a b 1\nb c 2\nNew York c 3\n"))


def test_an_ampersand_in_gml_is_an_entity_only_with_its_semicolon(write):
    text = 'graph [ node [ id 0 label "R&region" ] node [ id 1 label "Z&#252;rich" ] edge [ source 0 target 1 ] ]'
    assert sn.read(write(text)).nodes == ("R&region", "Zürich")


@pytest.mark.parametrize("as_file", [False, True])
def test_a_street_graph_of_osmnx(tmp_path, as_file):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((node, {"x": 8 + node / 100, "y": 49.5}) for node in range(3))
    for a, b, way in ((0, 1, "[4, 5]"), (1, 0, "[5, 4]")):
        route = f"LINESTRING ({8 + a / 100} 49.5, 8.005 49.501, {8 + b / 100} 49.5)"
        graph.add_edge(a, b, osmid=way, highway=way, reversed=a > b, length=800 + a * 1e-13, geometry=route)
    graph.add_edge(1, 2, osmid="6", length=730, oneway=True)
    nx.write_graphml(graph, tmp_path / "streets.graphml")
    network = (
        sn.read(tmp_path / "streets.graphml", price_per_km=10) if as_file else sn.from_networkx(graph, price_per_km=10)
    )
    assert len(sn.inspect(network).bridges) == 2
    assert sn.solve(sn.DesignProblem(network, paths=1)).objective == pytest.approx(15.3)
    assert sn.solve(sn.DesignProblem(network, upgrade=True)).objective == pytest.approx(14.44, abs=0.01)


def test_sites_are_known_by_their_ids_where_the_links_use_those(write):
    network = sn.read(write("from,to\n1,2\n"), sites=write("id,name,x,y\n1,Ash,0,0\n2,Birch,3,4\n", "sites.csv"))
    assert (network.nodes, list(sn.to_frame(network)["cost"])) == (("1", "2"), [5])


@pytest.mark.parametrize(("weight", "costs"), [(' weight="3"', [3, 1]), (' weight="1.0"', [5, 6])])
def test_the_weight_that_gephi_leaves_out_is_1_and_no_cost_beside_lengths(write, weight, costs):
    edges = "".join(
        f'<edge source="a" target="b"{own}><attvalues><attvalue for="0" value="{length}"/></attvalues></edge>'
        for own, length in ((weight, 5), ("", 6))
    )
    declared = '<attributes class="edge"><attribute id="0" title="length"/></attributes>'
    text = f'<gexf><graph>{declared}<nodes><node id="a"/><node id="b"/></nodes><edges>{edges}</edges></graph></gexf>'
    assert list(sn.to_frame(sn.read(write(text)))["cost"]) == costs
