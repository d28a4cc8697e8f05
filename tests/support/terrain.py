"""Rasters as files, and the cheapest ways across them by networkx."""

import itertools
import math

import networkx as nx
import numpy as np

NO_DATA = -9999


def ascii_grid(values, cell=10, corner=(0, 0)):
    rows = "\n".join(" ".join(repr(NO_DATA if math.isnan(one) else one) for one in row) for row in values.tolist())
    header = f"ncols {values.shape[1]}\nnrows {len(values)}\nxllcorner {corner[0]}\nyllcorner {corner[1]}\n"
    return f"{header}cellsize {cell}\nNODATA_value {NO_DATA}\n{rows}\n"


def random_terrain(rng, unit=1.0, is_heights=False):
    """Cells of 10 by 10, and sites with their cells."""
    shape = rng.randint(3, 7), rng.randint(3, 7)
    cells = list(itertools.product(*map(range, shape)))
    values = np.array([unit * rng.uniform(-20 * is_heights, 20) for _ in cells]).reshape(shape)
    taken, sites = rng.sample(cells, rng.randint(3, 5)), nx.Graph()
    for cell in (cell for cell in cells if cell not in taken and rng.random() < 0.25):
        values[cell] = np.nan
    for site, (row, column) in enumerate(taken):
        sites.add_node(site, x=10 * (column + rng.uniform(0.1, 0.9)), y=10 * (shape[0] - row - rng.uniform(0.1, 0.9)))
    return values, sites, taken


def cheapest_ways(values, cells, slope_cost=None):
    """The cost for each pair of positions in ``cells`` that a way joins."""
    graph = nx.Graph()
    graph.add_nodes_from(map(tuple, np.argwhere(~np.isnan(values)).tolist()))
    for a, b in itertools.combinations(graph, 2):
        if (run := 10 * math.dist(a, b)) < 15:
            rise = abs(values[a] - values[b])
            graph.add_edge(
                a, b, weight=run * (values[a] + values[b]) / 2 if slope_cost is None else run + slope_cost * rise
            )
    found = [nx.single_source_dijkstra_path_length(graph, cell) for cell in cells]
    pairs = itertools.combinations(range(len(cells)), 2)
    return {(a, b): found[a][cells[b]] for a, b in pairs if cells[b] in found[a]}
