"""How many disjoint paths given pairs of nodes need."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from survinet.data.headers import Headers
from survinet.data.network import Network
from survinet.data.pair_table import PairValues, read_pairs
from survinet.errors import InputError, quoted
from survinet.graph.arrays import Ints


@dataclass(frozen=True, eq=False)
class Requirements:
    """Pairs of different nodes of one network, each once, that need one path or more."""

    network: Network
    first: Ints
    second: Ints
    paths: Ints


def read_requirements(
    source: PairValues, network: Network, *, columns: Mapping[str, str] | Headers | None = None
) -> Requirements:
    """Read a table (from, to, paths; or a square matrix with names), a mapping from pairs, or triples.

    A pair may be given twice, as in a full matrix, if both agree. A matrix may also be a triangle, with the other
    half empty or all 0.
    """
    headers = columns if isinstance(columns, Headers) else Headers(columns)
    pairs = read_pairs(source, network, headers, "paths", "requirements")
    if headers is not columns:
        headers.refuse_unused()
    paths, places = pairs.values.counts(), pairs.values.table.places
    pairs.values.refuse_any((pairs.first == pairs.second) & (paths > 0), "a node needs no path to itself")

    given = np.flatnonzero(paths > 0 if pairs.is_triangle(paths) else pairs.first != pairs.second)
    low, high = np.minimum(pairs.first, pairs.second), np.maximum(pairs.first, pairs.second)
    _, once, same = np.unique((low * len(network.nodes) + high)[given], return_index=True, return_inverse=True)
    earlier = given[once][same]
    for row, other in zip(*(rows[paths[given] != paths[earlier]] for rows in (given, earlier)), strict=True):
        a, b = network.nodes[low[row]], network.nodes[high[row]]
        raise InputError(
            f"{places[row]}: paths is {paths[row]} for {quoted(a)} and {quoted(b)}, but {paths[other]} on "
            f"{places.within(other)}; paths run both ways, so give each pair one number."
        )
    rows = np.sort(given[once][paths[given[once]] > 0])
    return Requirements(network, pairs.first[rows], pairs.second[rows], paths[rows])
