"""How many disjoint paths given pairs of nodes need."""

from dataclasses import dataclass

from survinet.data.network import Network
from survinet.data.tables.headers import ColumnChoices, headers_for
from survinet.data.tables.pairs import PairValues, read_pairs
from survinet.graph.arrays import Ints


@dataclass(frozen=True, eq=False)
class Requirements:
    """Pairs of different nodes of one network, each once, that need one path or more."""

    network: Network
    first: Ints
    second: Ints
    paths: Ints
    notes: tuple[str, ...] = ()


def read_requirements(source: PairValues, network: Network, *, columns: ColumnChoices = None) -> Requirements:
    """Read a table (from, to, paths; or a square matrix with names), a mapping from pairs, or triples.

    A pair may be given twice, as in a full matrix, if both agree. A matrix may also be a triangle, with the other
    half empty or all 0.
    """
    with headers_for(columns) as headers:
        pairs = read_pairs(source, network, headers, "paths", "requirements")
    paths = pairs.values.counts()
    pairs.values.refuse_any((pairs.first == pairs.second) & (paths > 0), "a node needs no path to itself")
    rows = pairs.each_once(paths, network, "paths run both ways")
    rows = rows[paths[rows] > 0]
    return Requirements(network, pairs.first[rows], pairs.second[rows], paths[rows], headers.take_notes())
