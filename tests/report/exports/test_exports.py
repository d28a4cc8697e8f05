import io
import json

import networkx as nx
import openpyxl
import pytest

import survinet as sn
from survinet.report.text.live import highlighted
from tests.support.networks import AWKWARD_NAMES


@pytest.fixture
def network_file(square, tmp_path):
    nx.write_graphml(square, tmp_path / "square.graphml")
    return tmp_path / "square.graphml"


@pytest.mark.parametrize("kind", ["design", "capacity", "protect", "inspect"])
@pytest.mark.parametrize("ending", ["xlsx", "graphml"])
def test_every_answer_is_written_with_its_names_as_text(answers, kind, ending, tmp_path):
    path = tmp_path / f"out.{ending}"
    sn.save(answers[kind], path)
    if ending == "graphml":
        assert set(nx.read_graphml(path)) == set(AWKWARD_NAMES)
    else:
        cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
        assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx", "graphml", "geojson"])
@pytest.mark.parametrize("flag", ["--check", "--start"])
def test_a_saved_design_reads_back(command, network_file, tmp_path, ending, flag):
    saved = tmp_path / f"out.{ending}"
    assert command("design", network_file, "-o", saved)[0] == 0
    code, output, errors = command("design", network_file, flag, saved, "--json")
    assert code == 0, errors
    assert json.loads(output)["objective"] == 4


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx", "graphml", "geojson"])
def test_saved_capacities_read_back(command, network_file, write, tmp_path, ending):
    problem = ("capacity", network_file, "--demands", write("from,to,demand\n=1+1,Łódź,3\n"), "--json")
    saved = tmp_path / f"out.{ending}"
    solved = json.loads(command(*problem, "-o", saved)[1])
    code, output, errors = command(*problem, "--check", saved)
    assert code == 0, errors
    assert json.loads(output)["objective"] == pytest.approx(solved["objective"])


def test_geojson_keeps_the_attributes_and_places_of_the_input(command, network_file, tmp_path):
    command("design", network_file, "-o", tmp_path / "out.geojson")
    features = json.loads((tmp_path / "out.geojson").read_bytes())["features"]
    lines = [one for one in features if one["geometry"]["type"] == "LineString"]
    assert [one["properties"]["owner"] for one in lines].count("us") == 4
    assert {tuple(point) for one in lines for point in one["geometry"]["coordinates"]} == {
        (4, 50),
        (5, 50),
        (5, 51),
        (4, 51),
    }


@pytest.mark.parametrize(("name", "cause"), [("out.geojson", "no places"), ("out.doc", "ending")])
def test_an_output_that_cannot_be_filled_is_refused_before_the_solve(command, write, tmp_path, name, cause):
    code, output, errors = command("design", write("from,to,cost\na,b,1\nb,c,1\nc,a,1\n"), "-o", tmp_path / name)
    assert (code, output) == (2, "")
    assert cause in errors
    assert not (tmp_path / name).exists()


def test_python_gets_a_frame_a_graph_and_a_short_repr(answers):
    result = answers["design"]
    assert sn.to_frame(result)["cost"].sum() == 4
    assert set(sn.to_networkx(result)) == set(AWKWARD_NAMES)
    assert "optimal" in repr(result)
    assert len(repr(result)) < 200


def test_only_a_terminal_without_no_color_gets_a_bold_verdict(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert highlighted("verdict\nrest", Terminal()).startswith("\x1b[1mverdict")
    assert highlighted("verdict", io.StringIO()) == "verdict"
    monkeypatch.setenv("NO_COLOR", "1")
    assert highlighted("verdict", Terminal()) == "verdict"
