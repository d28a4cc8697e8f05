import openpyxl
import pytest
import shapely

import survinet as sn
from tests.support.networks import AWKWARD_NAMES


@pytest.mark.parametrize("kind", ["design", "capacity", "protect"])
@pytest.mark.parametrize("ending", ["kml", "gpkg"])
def test_gdal_reads_the_links_and_sites_back(answers, kind, ending, tmp_path):
    raw = pytest.importorskip("pyogrio.raw")
    sn.save(answers[kind], path := tmp_path / f"out.{ending}")
    about, _, points, columns = raw.read(path, layer="sites")
    assert about["crs"] == "EPSG:4326"
    assert list(columns[[name.lower() for name in about["fields"]].index("name")]) == AWKWARD_NAMES
    assert shapely.get_coordinates(shapely.from_wkb(points)).tolist() == [[4, 50], [5, 50], [5, 51], [4, 51]]
    assert shapely.length(shapely.from_wkb(raw.read(path, layer="links")[2])).tolist() == [1] * 4


@pytest.mark.parametrize("ending", ["kml", "gpkg"])
def test_a_saved_map_is_a_network_again(answers, ending, tmp_path):
    pytest.importorskip("pyogrio")
    sn.save(answers["design"], path := tmp_path / f"out.{ending}")
    assert sn.solve(sn.DesignProblem(sn.read(path))).objective in (0, 4)
    assert sn.inspect(sn.read(path)).link_connectivity == 2


def test_kml_is_refused_for_x_and_y_and_a_geopackage_takes_awkward_columns(command, write, tmp_path):
    raw, sites = pytest.importorskip("pyogrio.raw"), write("name,x,y,fid,Kind\na,0,0,p,1\nb,3000,4000,p,\n")
    assert "write .gpkg" in command("design", sites, "--paths", 1, "-o", tmp_path / "out.kml")[2]
    assert command("design", sites, "--paths", 1, "-o", tmp_path / "out.gpkg")[0] == 0
    assert {"fid_", "kind", "Kind_"} <= set(raw.read(tmp_path / "out.gpkg", layer="sites")[0]["fields"])


def test_a_workbook_has_the_decision_and_what_to_buy(write, tmp_path):
    network = sn.read(write("from,to,modules\na,b,10:3 40:8\n"))
    result = sn.solve(sn.CapacityProblem(network, [("a", "b", 50)], faults="none", modules=True))
    sn.save(result, tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book["summary"]["A1"].value == "Optimal: buy 2 modules on 1 link, for a cost of 11."
    assert [row[3:] for row in book["to buy"].values][1:] == [("module", 10, 1, 3, 3), ("module", 40, 1, 8, 8)]
