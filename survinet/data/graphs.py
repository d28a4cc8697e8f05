"""networkx graphs as networks."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeGuard

from survinet.data.network import Network
from survinet.data.table import Places, Table
from survinet.data.tables.assembly import assembled
from survinet.data.tables.headers import ColumnChoices, headers_for
from survinet.data.tables.links import read_links
from survinet.data.tables.sites import read_sites
from survinet.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

_SOURCE = "the graph"


def is_graph(thing: object) -> TypeGuard["nx.Graph"]:
    """Whether it is a networkx graph, found out without the time that importing networkx takes."""
    return any(
        kind.__module__.startswith("networkx.classes") and kind.__name__ == "Graph" for kind in type(thing).__mro__
    )


def from_networkx(graph: "nx.Graph", *, columns: ColumnChoices = None) -> Network:
    """Copy a graph or multigraph. Attributes are read like the columns of a table, with the same synonyms.

    Edges may have ``cost`` (or ``weight``, ``length``), ``built`` and ``id``. Nodes may have ``x`` and ``y`` (or
    ``pos``), ``lon`` and ``lat``, ``role`` and ``paths``. In a graph with places and no edges, every pair of nodes
    is a candidate. ``columns`` maps these names to the graph's own.

    >>> import networkx as nx
    >>> from_networkx(nx.Graph([("a", "b", {"capex": 3})]), columns={"cost": "capex"})
    <Network the graph: 2 nodes, 1 link>
    """
    if not is_graph(graph):
        raise InputError(
            f"the network is a {type(graph).__name__}; give a networkx graph, or read a file with survinet.read."
        )
    if not len(graph):
        raise InputError(f"{_SOURCE}: it is empty; add its nodes and edges.")
    with headers_for(columns) as headers:
        edges = list(graph.edges(data=True, keys=True) if graph.is_multigraph() else graph.edges(data=True))
        ends = [edge[:-1] for edge in edges]
        links = attribute_table(ends, {"from": 0, "to": 1}, [edge[-1] for edge in edges], Places(_SOURCE, "edge", ends))
        network = read_links(links, headers, graph.nodes)
        if graph.is_multigraph():
            network = replace(network, listed=replace(network.listed, edge_keys=[edge[2] for edge in edges]))
        attributes = [with_place(data) for _, data in graph.nodes(data=True)]
        nodes = attribute_table(
            [(node,) for node in graph], {"name": 0}, attributes, Places(_SOURCE, "node", list(graph))
        )
        network = assembled(network, read_sites(nodes, headers))
    return replace(network, directed=graph.is_directed())


def with_place(data: Mapping[Hashable, Any]) -> Mapping[Hashable, Any]:
    place = data.get("pos")
    if isinstance(place, str | Mapping) or not hasattr(place, "__len__") or len(place) != 2:  # type: ignore[arg-type]
        return data
    placed = any(str(name).lower() in ("x", "lon", "longitude", "lng") for name in data)
    return data if placed else {**data, **dict(zip("xy", place, strict=True))}  # type: ignore[arg-type]


def attribute_table(
    labels: Sequence[Sequence[Hashable]],
    ends: dict[str, int],
    attributes: Sequence[Mapping[Hashable, Any]],
    places: Places,
) -> Table:
    """A row for each edge or node. Attributes that are called like the row's own ends are left out."""
    names = dict.fromkeys(name for data in attributes for name in data)
    others = [name for name in names if isinstance(name, str) and name.casefold().strip() not in ends]
    rows = [
        [*(label[end] for end in ends.values()), *(data.get(name) for name in others)]
        for label, data in zip(labels, attributes, strict=True)
    ]
    return Table([*ends, *others], rows, places)
