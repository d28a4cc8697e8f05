"""What a file states is used, or named in a note."""

import pytest

import survinet as sn

NATIVE = """?SNDlib native format; type: network; version: 1.0
META (
  unit = MBITPERSEC
)
NODES (
  A ( 0 0 )
  B ( 1 0 )
)
LINKS (
  L1 ( A B ) 0.00 0.00 0.00 0.00 ( 1.00 1.00 )
)
DEMANDS (
  D1 ( A B ) 16 10.00 UNLIMITED
)
"""
XML = """<network xmlns="http://sndlib.zib.de/network"><meta><unit>MBITPERSEC</unit></meta><networkStructure>
<nodes><node id="A"/><node id="B"/></nodes>
<links><link id="L1"><source>A</source><target>B</target><delay>3</delay>
<additionalModules><addModule><capacity>1</capacity><cost>1</cost></addModule></additionalModules></link></links>
</networkStructure><demands><demand id="D1"><source>A</source><target>B</target>
<routingUnit>16</routingUnit><demandValue>10</demandValue></demand></demands></network>
"""
PLACES = "NODE_COORD_SECTION\n1 0 0\n2 3 4\n"
EXPLICIT = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n7\n"
GRAPH = "SECTION Graph\nNodes 2\nEdges 1\nE 1 2 5\nEND\n"


@pytest.mark.parametrize("text", [NATIVE, XML], ids=["native", "xml"])
def test_a_demand_is_its_value_times_its_routing_unit(write, text):
    result = sn.solve(sn.CapacityProblem(sn.read(write(text)), faults="none"))
    assert result.objective == 160
    assert any("routing unit" in note for note in result.notes)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (NATIVE, "MBITPERSEC"),
        (XML, "MBITPERSEC"),
        (XML, "<delay>"),
        (f"TYPE: CVRP\nDIMENSION: 2\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EUC_2D\n{PLACES}", "CAPACITY"),
        (f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\n{PLACES}EDGE_WEIGHT_SECTION\n7\n", "EDGE_WEIGHT_SECTION"),
        ("TYPE: HCP\nDIMENSION: 2\nEDGE_DATA_FORMAT: EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n-1\n", "each costs 1"),
        (f"{GRAPH}SECTION Coordinates\nDDD 1 0 0 0\nDDD 2 1 1 1\nEND\nEOF\n", "not in the plane"),
        (f"{GRAPH}EOF\n", "every node is a terminal"),
    ],
)
def test_what_is_not_used_is_named(write, text, named):
    network = sn.read(write(text))
    assert named in " ".join((*network.notes, *network.units.values()))


def test_places_beside_a_matrix_serve_for_drawing(write):
    network = sn.read(write(f"DIMENSION: 2\n{EXPLICIT}{PLACES}"))
    assert network.coordinates.tolist() == [[0, 0], [3, 4]]
    assert sn.solve(sn.DesignProblem(network, paths=1)).objective == 7
