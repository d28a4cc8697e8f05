"""Tables that give a value for pairs of nodes: as rows of from, to and value, or as a square matrix with names."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from survinet.data.csv_file import parse_table
from survinet.data.headers import Headers
from survinet.data.network import Network
from survinet.data.table import Column, Places, Table
from survinet.data.text import FilePath, plain, read_text
from survinet.errors import InputError, quoted
from survinet.graph.arrays import Ints, ints

PairValues = FilePath | Mapping[Any, Any] | Iterable[Sequence[Any]]


@dataclass(frozen=True)
class Pairs:
    """Pairs of nodes, with the cell that gives each one's value."""

    first: Ints
    second: Ints
    values: Column
    of_matrix: bool

    def is_triangle(self, values: Ints) -> bool:
        """Whether the pairs are those of a matrix that has only zeros on one side of its diagonal."""
        if not self.of_matrix:
            return False
        nodes, first_seen = np.unique(np.hstack((self.first, self.second)), return_index=True)
        rank = [first_seen[np.searchsorted(nodes, side)] for side in (self.first, self.second)]
        return not values[rank[0] < rank[1]].any() or not values[rank[0] > rank[1]].any()


def read_pairs(source: PairValues, network: Network, headers: Headers, name: str, argument: str) -> Pairs:
    """Read a file, a mapping from pairs to values, or triples. The values serve as the column ``name``."""
    of_matrix = False
    if isinstance(source, str | os.PathLike):
        nodes = {plain(node) for node in network.nodes}

        def names_nodes(row: Sequence[str]) -> bool:
            return len(row) > 1 and sum(plain(cell) in nodes for cell in row[1:]) * 2 >= len(row) - 1

        table = parse_table(read_text(source), lambda row: headers.has(row, "from", "to"), names_nodes)
        of_matrix = not headers.has(table.headers, "from", "to") and names_nodes(table.headers)
        if of_matrix:
            table, headers = _unfolded(table, network, name), Headers()
    else:
        table, headers = _from_python(source, name, argument), Headers()
    columns = headers.columns(table, ["from", "to", name])
    first, second = (
        ints([network.index(node, table.places[row]) for row, node in enumerate(columns[end].names())])
        for end in ("from", "to")
    )
    return Pairs(first, second, columns[name], of_matrix)


def _from_python(source: Any, name: str, argument: str) -> Table:
    try:
        rows = [(*pair, value) for pair, value in source.items()] if isinstance(source, Mapping) else list(source)
        triples = [(a, b, value) for a, b, value in rows]
    except (TypeError, ValueError):
        raise InputError(
            f"{argument}: give a file, a mapping from (from, to) to {name}, or triples (from, to, {name})."
        ) from None
    return Table(["from", "to", name], triples, Places(argument, "pair", [triple[:2] for triple in triples]))


def _unfolded(matrix: Table, network: Network, name: str) -> Table:
    """One row for each cell off the diagonal that holds anything."""
    source, across = matrix.places.source, matrix.headers[1:]
    down = matrix.column(0, "the row's name").names()
    columns = [network.index(header, f"{source}, header") for header in across]
    rows = [network.index(node, matrix.places[row]) for row, node in enumerate(down)]
    for side, other, word in ((columns, rows, "row"), (rows, columns, "column")):
        lacking = np.setdiff1d(side, other)
        if len(lacking):
            raise InputError(
                f"{source}: the matrix has no {word} for {quoted(network.nodes[lacking[0]])}; "
                f"make it square, or use the columns from, to and {name}."
            )
    cells, labels = [], []
    for row, values in enumerate(matrix.rows):
        for place, header in enumerate(across):
            if values[place + 1] is not None and rows[row] != columns[place]:
                cells.append((values[0], header, values[place + 1]))
                labels.append(f"{matrix.places.labels[row]}, column {header}")
    return Table(["from", "to", name], cells, Places(source, "line", labels), matrix.mark)
