import json
import math
import random

import numpy as np
import pytest

import survinet as sn
from tests.support import terrain

SITES = "name,x,y\na,5,5\nb,45,5\nc,45,25\n"
FLAT = np.ones((3, 5))


@pytest.mark.kernels
@pytest.mark.parametrize("slope_cost", [None, 3])
def test_each_pair_takes_its_cheapest_way(write, slope_cost):
    for seed in range(10):
        values, sites, cells = terrain.random_terrain(random.Random(seed), is_heights=slope_cost is not None)
        network = sn.DesignProblem(sites, terrain=write(terrain.ascii_grid(values)), slope_cost=slope_cost).network
        links = network.named_links(network.all_keys())
        expected = terrain.cheapest_ways(values, cells, slope_cost)
        assert {(link.source, link.target): link.cost for link in links} == pytest.approx(expected)


def test_routes_in_one_corridor_overlap_and_reach_the_map(write, command, tmp_path):
    values = np.array([[np.nan] * 4 + [1.0], [np.nan] * 4 + [1.0], [1.0] * 5])
    grid, saved = write(terrain.ascii_grid(values), "t.asc"), tmp_path / "routes.geojson"
    result = json.loads(command("design", write(SITES), "--terrain", grid, "--json", "-o", saved)[1])
    assert result["objective"] == pytest.approx(100 + 10 * math.sqrt(2))
    assert [one["length"] for one in result["overlaps"]] == [30, 10]
    line = json.loads(saved.read_text())["features"][1]["geometry"]["coordinates"]
    assert line == result["links"][1]["route"] == [[5, 5], [15, 5], [25, 5], [35, 5], [45, 15], [45, 25]]


def geotiff(path, system, west, north, cell):
    rasterio = pytest.importorskip("rasterio")
    place = rasterio.Affine(cell, 0, west, 0, -cell, north)
    with rasterio.open(path, "w", "GTiff", 5, 3, 1, system, place, "float32") as file:
        file.write(FLAT, 1)
    return path


def test_steps_on_the_globe_are_in_kilometres(write, tmp_path):
    sites = sn.read(write("name,lon,lat\na,0.5,0.5\nb,0.5,2.5\n"))
    problem = sn.DesignProblem(sites, 1, terrain=geotiff(tmp_path / "t.tif", "EPSG:4326", 0, 3, 1))
    assert sn.solve(problem).objective == pytest.approx(222.39, abs=0.01)


@pytest.mark.parametrize(
    ("sites", "system", "words"),
    [(SITES, "EPSG:4326", "the sites have x and y"), (SITES.replace("x,y", "lon,lat"), "EPSG:32633", "reproject")],
)
def test_a_raster_in_other_coordinates_is_refused(write, tmp_path, sites, system, words):
    with pytest.raises(sn.InputError, match=words):
        sn.DesignProblem(sn.read(write(sites)), terrain=geotiff(tmp_path / "t.tif", system, 0, 30, 10))


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        (terrain.ascii_grid(FLAT, corner=(10, 0)), r"1 site \('a'\) outside the raster"),
        (terrain.ascii_grid(FLAT * [np.nan, 1, 1, 1, 1]), "on a cell with no data"),
        (terrain.ascii_grid(FLAT * [1, -2, 1, 1, 1]), "row 1, column 2: the cell is -2"),
        (terrain.ascii_grid(FLAT).replace("1.0", "wet", 1), "line 7: a cell is 'wet'"),
        (terrain.ascii_grid(FLAT).replace("nrows 3", "nrows 4"), "promises 4 rows"),
        (terrain.ascii_grid(FLAT).replace("nrows 3", "nrows 9000000"), "past the limit"),
        (SITES, "neither an ESRI ASCII grid nor a GeoTIFF"),
    ],
)
def test_a_raster_that_does_not_fit_is_refused(write, grid, words):
    with pytest.raises(sn.InputError, match=words):
        sn.DesignProblem(sn.read(write(SITES)), terrain=write(grid, "t.asc"))
