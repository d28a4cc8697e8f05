"""An answer as data for other programs: a networkx graph, GraphML and GeoJSON."""

import io
import json
import math
from collections.abc import Hashable, Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from survinet.report.exports.attributes import of_one_type, with_numbers
from survinet.report.maps.scene import Scene
from survinet.report.text.wording import xml_safe

if TYPE_CHECKING:
    import networkx as nx

Attributes = Mapping[Hashable, object]


def graph_of(scene: Scene) -> "nx.MultiGraph":
    import networkx as nx

    graph, names = nx.MultiDiGraph() if scene.directed else nx.MultiGraph(), scene.network.nodes
    graph.add_nodes_from(zip(names, _node_attributes(scene), strict=True))
    graph.add_edges_from((names[a], names[b], own["id"], own) for _, a, b, own in _links(scene))
    return graph


def graphml_bytes(scene: Scene) -> bytes:
    import networkx as nx

    def plain(own: Attributes) -> dict[str, object]:
        values = {
            key: one if isinstance(one, int | float) else _as_text(one) for key, one in own.items() if one is not None
        }
        return {xml_safe(str(key)): one for key, one in values.items() if key not in ("from", "to")}

    source, file = graph_of(scene), io.BytesIO()
    graph, ids = type(source)(), {node: xml_safe(str(node)) for node in source}
    if len(set(ids.values())) < len(ids):  # names that differ only in what XML can't hold
        ids = {node: f"n{place}" for place, node in enumerate(source)}
    graph.add_nodes_from((ids[node], plain({**own, "label": str(node)})) for node, own in source.nodes(data=True))
    graph.add_edges_from(
        (ids[a], ids[b], xml_safe(key), plain(own)) for a, b, key, own in source.edges(keys=True, data=True)
    )
    of_one_type([own for _, own in graph.nodes(data=True)])
    of_one_type([own for *_, own in graph.edges(data=True)])
    nx.write_graphml_xml(graph, file)
    return file.getvalue()


def geojson_bytes(scene: Scene) -> bytes:
    """Links keep the line that they had in the input. What has no place has no geometry."""
    network = scene.network
    assert network.coordinates is not None
    coordinates, shapes = network.coordinates, network.listed.geometries

    def feature(properties: Attributes, nodes: list[int], shape: object = None) -> dict[str, object]:
        points = coordinates[nodes].tolist()
        if shape is None and not np.isnan(points).any():
            shape = (
                {"type": "LineString", "coordinates": points}
                if len(nodes) > 1
                else {"type": "Point", "coordinates": points[0]}
            )
        return {"type": "Feature", "properties": _jsonable(properties), "geometry": shape}

    features = [feature(own, [a, b], shapes[key] if key < len(shapes) else None) for key, a, b, own in _links(scene)]
    features += [feature({"connection": one.label, "kind": one.kind}, one.nodes) for one in scene.trails]
    features += [
        feature({**own, "name": str(network.nodes[node])}, [node]) for node, own in enumerate(_node_attributes(scene))
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def _links(scene: Scene) -> Iterator[tuple[int, int, int, dict[Hashable, object]]]:
    network, given = scene.network, with_numbers(scene.network.listed.attributes)
    is_stated = "length" in network.provenance.columns
    lengths = () if is_stated or network.listed.length is None else network.listed.length
    for (key, kind, _, values), a, b in zip(scene.strokes, *(end.tolist() for end in scene.ends), strict=True):
        if scene.trails or values or kind not in ("unused", "too few paths"):
            own: dict[Hashable, object] = {
                "id": network.link_id(key),
                "from": str(network.nodes[a]),
                "to": str(network.nodes[b]),
            }
            own |= {"length": float(lengths[key])} if key < len(lengths) and lengths[key] >= 0 else {}
            own["kind"] = "link" if scene.trails else kind
            yield key, a, b, {**(given[key] if key < len(given) else {}), **own, **values}


def _node_attributes(scene: Scene) -> list[dict[Hashable, object]]:
    found: list[dict[Hashable, object]] = [{} for _ in scene.network.nodes]
    for nodes, attributes in scene.network.site_attributes:
        for node, own in zip(nodes.tolist(), with_numbers(attributes), strict=True):
            found[node].update(own)
    return [{**own, "kind": kind} for own, kind in zip(found, scene.node_kinds, strict=True)]


def _as_text(value: object) -> str:
    return xml_safe(json.dumps(_jsonable(value)) if isinstance(value, Mapping | list) else str(value))


def _jsonable(value: object) -> object:
    if isinstance(value, Mapping):
        return {str(key): _jsonable(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(one) for one in value]
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)
