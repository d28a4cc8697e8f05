"""From nodes and edges with attributes, as graph files and maps hold them, to a network."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from survinet.data.graphs import attribute_table, with_place
from survinet.data.names import plain
from survinet.data.network import Network
from survinet.data.table import Places, Table
from survinet.data.tables.assembly import assembled
from survinet.data.tables.headers import Headers
from survinet.data.tables.links import read_links
from survinet.data.tables.sites import read_sites
from survinet.errors import InputError, counted, listing, quoted


class Record(NamedTuple):
    """A node, whose ``ends`` is its own id, or an edge, whose ends are two ids. ``label`` is its place in the file."""

    label: object
    ends: tuple[Hashable, ...]
    attributes: Mapping[Any, Any]
    geometry: Any = None


class Records(NamedTuple):
    """``unit`` is what the records' labels count: lines, or features."""

    source: str
    unit: str
    nodes: Sequence[Record]
    edges: Sequence[Record]
    directed: bool = False
    notes: tuple[str, ...] = ()

    def places(self, records: Sequence[Record]) -> Places:
        return Places(self.source, self.unit, [record.label for record in records])

    def refuse(self, record: Record, cause_and_remedy: str) -> InputError:
        return InputError(f"{self.source}, {self.unit} {record.label}: {cause_and_remedy}.")


def node_names(records: Records) -> tuple[dict[Hashable, str], tuple[str, ...]]:
    """A node is called by its label or name. One that shares that with another gets its id in brackets."""
    labels: dict[Hashable, str] = {}
    for node in records.nodes:
        if node.ends[0] in labels:
            raise records.refuse(node, f"the node id {quoted(node.ends[0])} appears twice; give each node its own")
        given = (node.attributes.get(key) for key in ("label", "name", "Label", "Name"))
        labels[node.ends[0]] = str(next((one for one in given if one not in (None, "")), node.ends[0]))
    count = Counter(map(plain, labels.values()))
    names = {key: label if count[plain(label)] == 1 else f"{label} ({key})" for key, label in labels.items()}
    shared = [label for label, times in count.items() if times > 1]
    note = (
        f"{records.source}: nodes that share a name have their id in brackets ({listing(map(quoted, shared), most=3)})."
    )
    return names, (note,) if shared else ()


def node_table(records: Records, names: Mapping[Hashable, str]) -> Table:
    attributes = [with_place(_flat(node)) for node in records.nodes]
    return attribute_table([(name,) for name in names.values()], {"name": 0}, attributes, records.places(records.nodes))


def records_network(records: Records, headers: Headers) -> Network:
    if not records.nodes:
        raise InputError(f"{records.source}: it has no nodes; check that this is a whole network.")
    names, notes = node_names(records)
    for edge in records.edges:
        for end in (end for end in edge.ends if end not in names):
            raise records.refuse(edge, f"the edge ends at {quoted(end)}, which is no node's id; correct it")
    attributes = [_flat(edge) for edge in records.edges]
    ids = [str(own["id"]) if own.get("id") is not None else str(place) for place, own in enumerate(attributes, 1)]
    if repeated := len(ids) - len(set(ids)):
        attributes = [own | {"id": None} for own in attributes]
        notes += (f"{records.source}: {counted(repeated, 'link id')} repeated, so links are numbered by position.",)
    ends = [[names[end] for end in edge.ends] for edge in records.edges]
    links = attribute_table(ends, {"from": 0, "to": 1}, attributes, records.places(records.edges))
    network = read_links(links, headers, names.values())
    listed = replace(
        network.listed,
        attributes=[edge.attributes for edge in records.edges],
        geometries=[edge.geometry for edge in records.edges],
    )
    network = replace(network, listed=listed, directed=records.directed, notes=(*records.notes, *notes))
    sites = read_sites(node_table(records, names), headers)
    return assembled(network, replace(sites, attributes=[node.attributes for node in records.nodes]))


def _flat(record: Record) -> dict[Any, Any]:
    """The attributes that are values, and not parts with attributes of their own."""
    return {key: value for key, value in record.attributes.items() if not isinstance(value, Mapping) and value != ""}
