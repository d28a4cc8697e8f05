"""The registry of the formats that a network is read from, besides tables."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from survinet.data.files.json_file import is_json, parse_json
from survinet.data.files.text import Text
from survinet.data.formats.geojson import parse_geojson
from survinet.data.formats.gml import is_gml, parse_gml
from survinet.data.formats.graphml import is_graphml, parse_graphml
from survinet.data.formats.node_link import parse_node_link
from survinet.data.formats.records import Records
from survinet.data.formats.sndlib.native import is_sndlib_native, parse_sndlib_native
from survinet.data.formats.sndlib.xml import is_sndlib_xml, parse_sndlib_xml
from survinet.data.formats.steinlib import is_steinlib, parse_steinlib
from survinet.data.formats.tsplib import is_tsplib, parse_tsplib
from survinet.data.network import Network


class Format(NamedTuple):
    """``parse`` gives a network, or nodes and edges whose attributes are then read like columns.

    A file with one of the ``endings`` that no format recognises is parsed as this one, for an error that fits it.
    """

    name: str
    recognises: Callable[[Text], bool]
    parse: Callable[[Text], Records | Network]
    endings: tuple[str, ...] = ()


def parse_any_json(text: Text) -> Records:
    data = parse_json(text)
    return (parse_geojson if "features" in data or "geometry" in data else parse_node_link)(text.source, data)


FORMATS = [
    Format("JSON", is_json, parse_any_json),
    Format("GraphML", is_graphml, parse_graphml, (".graphml",)),
    Format("SNDlib's XML", is_sndlib_xml, parse_sndlib_xml, (".xml",)),
    Format("GML", is_gml, parse_gml, (".gml",)),
    Format("SteinLib", is_steinlib, parse_steinlib, (".stp",)),
    Format("TSPLIB", is_tsplib, parse_tsplib, (".tsp",)),
    Format("SNDlib", is_sndlib_native, parse_sndlib_native, (".sndlib",)),
]


def format_of(text: Text) -> Format | None:
    """The first that recognises the content, else the one that the file's ending names."""
    by_ending = (one for one in FORMATS if Path(text.source).suffix.lower() in one.endings)
    return next((one for one in FORMATS if one.recognises(text)), None) or next(by_ending, None)
