"""One HTML file that needs no network. Users' text reaches it only as JSON, which the script shows as text."""

import json
from importlib import resources
from typing import Any

import numpy as np

import survinet
from survinet.models.inspection import Inspection
from survinet.models.result import Result
from survinet.report.failures import failures_of
from survinet.report.layout import has_places, link_lines
from survinet.report.scene import LINK_COLOURS, NODE_STYLES, PATH_COLOURS, scene_of
from survinet.report.summary import Answer, summary
from survinet.report.wording import amount
from survinet.studies.comparison import Comparison
from survinet.studies.table import Study

_SIDE = 1000


def page_bytes(answer: Answer) -> bytes:
    verdict, *blocks = summary(answer).split("\n\n")
    rows = [
        [amount(cell) if isinstance(cell, float) else "" if cell is None else str(cell) for cell in row]
        for row in answer.to_rows()
    ]
    settings = {"version": survinet.__version__, **getattr(answer, "settings", {})}
    data = {
        "verdict": verdict,
        "facts": "" if isinstance(answer, Comparison | Study) else blocks[0],
        "notes": list(getattr(answer, "notes", ())),
        "table": rows,
        "settings": [
            [name.replace("_", " "), "none" if value is None else str(value)] for name, value in settings.items()
        ],
        "map": None if isinstance(answer, Comparison | Study) else _map(answer),
    }
    parts = {name: (resources.files(__package__) / f"page.{name}").read_text("utf-8") for name in ("html", "css", "js")}
    page = parts["html"].replace("/*css*/", parts["css"]).replace("/*js*/", parts["js"])
    return page.replace("/*data*/", json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")).encode()


def _map(answer: Result | Inspection) -> dict[str, Any]:
    scene = scene_of(answer)
    network, places = scene.network, scene.positions
    corner, span = np.array([places[:, 0].min(), places[:, 1].max()]), np.ptp(places, axis=0).max() or 1.0

    def drawn(points: Any) -> Any:
        return ((points - corner) * (1, -1) * _SIDE / span).round(1).tolist()

    ends = zip(*(end.tolist() for end in scene.ends), strict=True)
    return {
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
            for stroke, (a, b), line in zip(scene.strokes, ends, drawn(link_lines(places, *scene.ends)), strict=True)
        ],
        "trails": scene.trails,
        "widest": scene.widest,
        "colours": {"links": LINK_COLOURS, "nodes": NODE_STYLES, "paths": PATH_COLOURS},
        "failures": failures_of(answer, scene),
    }
