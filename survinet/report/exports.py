"""An answer as data for other programs: a frame, a graph, a workbook, GraphML and GeoJSON."""

import io
import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from survinet.data.csv_file import guarded
from survinet.models.result import Result
from survinet.report.scene import Scene, scene_of
from survinet.report.summary import Answer, summary
from survinet.report.wording import printable

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHEETS = {"protect": "connections", "design": "links", "capacity": "links"}


def to_frame(answer: Answer) -> Any:
    """The main table of a result, an inspection, a comparison or a study, as a pandas frame."""
    import pandas

    header, *rows = answer.to_rows()
    return pandas.DataFrame(rows, columns=header)


def to_networkx(answer: Answer) -> Any:
    """The answer's network as a multigraph on the user's own nodes, keyed by link id, with the input's attributes.

    A design has only its own links. The graph is directed where the links are one-way.
    """
    import networkx as nx

    scene = scene_of(answer)
    graph, names = nx.MultiDiGraph() if scene.directed else nx.MultiGraph(), scene.network.nodes
    graph.add_nodes_from(zip(names, _node_attributes(scene), strict=True))
    graph.add_edges_from((names[a], names[b], own["id"], own) for _, a, b, own in _links(scene))
    return graph


def graphml_bytes(answer: Answer) -> bytes:
    import networkx as nx

    def plain(own: Mapping[Any, Any]) -> dict[str, Any]:
        values = {
            key: one if isinstance(one, int | float) else _as_text(one) for key, one in own.items() if one is not None
        }
        return {_xml(str(key)): one for key, one in values.items() if key not in ("from", "to")}

    source, file = to_networkx(answer), io.BytesIO()
    graph, ids = type(source)(), {node: _xml(str(node)) for node in source}
    if len(set(ids.values())) < len(ids):  # names that differ only in what XML can't hold
        ids = {node: f"n{place}" for place, node in enumerate(source)}
    graph.add_nodes_from((ids[node], plain({**own, "label": str(node)})) for node, own in source.nodes(data=True))
    graph.add_edges_from(
        (ids[a], ids[b], _xml(key), plain(own)) for a, b, key, own in source.edges(keys=True, data=True)
    )
    nx.write_graphml_xml(graph, file)
    return file.getvalue()


def geojson_bytes(answer: Answer) -> bytes:
    """Links keep the line that they had in the input. What has no place has no geometry."""
    scene = scene_of(answer)
    network = scene.network
    assert network.coordinates is not None
    coordinates, shapes = network.coordinates, network.listed.geometries

    def feature(properties: Mapping[Any, Any], nodes: list[int], shape: Any = None) -> dict[str, Any]:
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


def workbook_bytes(answer: Answer) -> bytes:
    import openpyxl

    book, file = openpyxl.Workbook(), io.BytesIO()
    table = book.active
    table.title, table.freeze_panes = _SHEETS[answer.problem] if isinstance(answer, Result) else "table", "A2"
    lines = [[line] for line in summary(answer).splitlines()]
    for sheet, rows in ((table, answer.to_rows()), (book.create_sheet("summary"), lines)):
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if isinstance(value, str):  # a cell of text needs no apostrophe, unless it has one to keep
                    sheet.cell(number, column, _xml(guarded(value) if value.startswith("'") else value)).data_type = "s"
                else:
                    sheet.cell(number, column, value)
    for column in table.columns:
        table.column_dimensions[column[0].column_letter].width = min(
            40, 2 + max(len(str(cell.value)) for cell in column)
        )
    book.save(file)
    return file.getvalue()


def _links(scene: Scene) -> Iterator[tuple[int, int, int, dict[Any, Any]]]:
    network, given = scene.network, scene.network.listed.attributes
    for (key, kind, _, values), a, b in zip(scene.strokes, *(end.tolist() for end in scene.ends), strict=True):
        if scene.trails or values or kind not in ("unused", "too few paths"):
            own = {"id": network.link_id(key), "from": str(network.nodes[a]), "to": str(network.nodes[b])}
            own["kind"] = "link" if scene.trails else kind
            yield key, a, b, {**(given[key] if key < len(given) else {}), **own, **values}


def _node_attributes(scene: Scene) -> list[dict[Any, Any]]:
    found: list[dict[Any, Any]] = [{} for _ in scene.network.nodes]
    for nodes, attributes in scene.network.site_attributes:
        for node, own in zip(nodes.tolist(), attributes, strict=True):
            found[node].update(own)
    return [{**own, "kind": kind} for own, kind in zip(found, scene.node_kinds, strict=True)]


def _xml(text: str) -> str:
    return _NOT_IN_XML.sub(lambda match: printable(ascii(match[0])[1:-1]), text)


def _as_text(value: object) -> str:
    return _xml(json.dumps(_jsonable(value)) if isinstance(value, Mapping | list) else str(value))


def _jsonable(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _jsonable(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(one) for one in value]
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)
