"""One HTML file that needs no network. Users' text reaches it only as JSON, which the script shows as text."""

import json
from importlib import resources

import numpy as np

from survinet.graph.arrays import Floats
from survinet.report.maps.labels import MOST_LABELLED, place_labels
from survinet.report.maps.layout import has_places
from survinet.report.maps.scene import LINK_COLOURS, NODE_STYLES, PATH_COLOURS, Scene
from survinet.report.text.wording import amount
from survinet.report.view import Storable, View
from survinet.version import __version__

_SIDE, _LABEL_SIZE = 1000, 17


def page_bytes(view: View[Storable]) -> bytes:
    summary = view.summary()
    rows = [
        [amount(cell) if isinstance(cell, float) else "" if cell is None else str(cell) for cell in row]
        for row in view.answer.to_rows()
    ]
    settings = {"version": __version__, **view.settings}
    data = {
        "verdict": summary.verdict,
        "facts": "\n".join(summary.facts),
        "notes": list(view.notes),
        "table": rows,
        "settings": [
            [name.replace("_", " "), "none" if value is None else str(value)] for name, value in settings.items()
        ],
        "map": None if view.network is None else _map(view),
    }
    parts = {name: (resources.files(__package__) / f"page.{name}").read_text("utf-8") for name in ("html", "css", "js")}
    page = parts["html"].replace("/*css*/", parts["css"]).replace("/*js*/", parts["js"])
    return page.replace("/*data*/", json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")).encode()


def _map(view: View[Storable]) -> dict[str, object]:
    scene = view.scene()
    network, places = scene.network, scene.positions
    lines = scene.link_lines()
    shown = np.vstack((places, *lines))
    corner, span = np.array([shown[:, 0].min(), shown[:, 1].max()]), np.ptp(shown, axis=0).max() or 1.0

    def drawn(points: Floats) -> list[list[float]]:
        return ((points - corner) * (1, -1) * _SIDE / span).round(1).tolist()

    ends = zip(*(end.tolist() for end in scene.ends), strict=True)
    return {
        "extent": (np.ptp(shown, axis=0) * _SIDE / span).round(1).tolist(),
        "located": has_places(network),
        "nodes": [
            [str(name), kind, *at]
            for name, kind, at in zip(network.nodes, scene.node_kinds, drawn(places), strict=True)
        ],
        "links": [
            [
                f"{network.nodes[a]} – {network.nodes[b]} (id {network.link_id(stroke.key)})",
                stroke.kind,
                round(stroke.width, 3),
                line,
            ]
            for stroke, (a, b), line in zip(scene.strokes, ends, map(drawn, lines), strict=True)
        ],
        "trails": [[*trail[:3], drawn(line)] for trail, line in zip(scene.trails, scene.trail_lines(), strict=True)],
        "labels": _labels(scene, np.array(drawn(places))),
        "labelSize": _LABEL_SIZE,
        "widest": scene.widest,
        "colours": {"links": LINK_COLOURS, "nodes": NODE_STYLES, "paths": PATH_COLOURS},
        "failures": view.failures(scene),
    }


def _labels(scene: Scene, points: Floats) -> list[list[object]]:
    """A page counts y downwards."""
    labels = place_labels(scene, points * (1, -1), _LABEL_SIZE) if len(points) <= MOST_LABELLED else ()
    return [
        [text, *(points[node] + (right, -up)).round(1).tolist(), "start" if right > 0 else "end"]
        for node, text, (right, up) in labels
    ]
