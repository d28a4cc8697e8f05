"""A square matrix of costs, with the nodes' names along its top and down its side."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from survinet.data.limits import MOST_MATRIX_NODES, check_size
from survinet.data.names import plain
from survinet.data.network import ListedLinks, Network
from survinet.data.table import Places, Table
from survinet.data.tables.pairs import matrix_pairs
from survinet.errors import counted


def has_empty_corner(header: Sequence[str]) -> bool:
    return len(header) > 2 and not header[0] and all(header[1:])


def is_matrix(table: Table) -> bool:
    down = [plain(row[0]) for row in table.rows]
    return len(down) > 1 and (sorted(down) == sorted(map(plain, table.headers[1:])) or has_empty_corner(table.headers))


def read_cost_matrix(table: Table) -> Network:
    """An empty cell is no link. The matrix is symmetric, or a triangle with the other half empty or all 0."""
    source = table.places.source
    check_size(source, "nodes in a matrix", len(table.rows), MOST_MATRIX_NODES)
    nodes = tuple(dict.fromkeys(table.column(0, "the row's name").names()))
    network = Network(source, nodes, ListedLinks.none(source))
    pairs = matrix_pairs(table, network, "cost")
    cost = pairs.values.numbers(least=0)
    rows = pairs.each_once(cost, network, "links run both ways")
    places = Places(source, table.places.unit, [pairs.values.table.places.labels[row] for row in rows])
    free = int(np.count_nonzero(cost[rows] == 0))
    notes = (f"{source}: {counted(free, 'link')} cost 0; leave a cell empty where there is no link.",) if free else ()
    listed = ListedLinks.simple(pairs.first[rows], pairs.second[rows], cost[rows], places)
    return replace(network, listed=listed, notes=notes, understood=("a matrix of costs",))
