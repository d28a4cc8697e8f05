"""Formats that we know and don't read. Each is refused by its name, with what to give instead."""

import re
from pathlib import PurePath
from typing import NamedTuple

from survinet.errors import InputError

_MAP = "open it in QGIS and export its lines as GeoJSON"
_TABLE = "export its links as a CSV table with the columns from and to"
_GRAPH = "save it as GraphML"


class _Foreign(NamedTuple):
    name: str
    start: bytes
    remedy: str
    endings: tuple[str, ...] = ()


_FOREIGN = (
    _Foreign(
        "a MATPOWER case",
        rb"(?m)^\s*(mpc\.(bus|branch|version)\s*=|function\s+mpc\b)",
        "export mpc.branch as a CSV table, with fbus as from and tbus as to",
    ),
    _Foreign(
        "an EPANET model",
        rb"(?mi)^\s*\[(JUNCTIONS|PIPES|RESERVOIRS)\]\s*$",
        "export its [PIPES] as a CSV table, with Node1 as from and Node2 as to",
        (".inp",),
    ),
    _Foreign(
        "a TNTP file",
        rb"(?m)^<(NUMBER OF (ZONES|NODES|LINKS)|END OF METADATA)>",
        "export its links as a CSV table, with init_node as from and term_node as to",
        (".tntp",),
    ),
    _Foreign("a pandapower network", rb'"_class":\s*"pandapowerNet"', "export net.line as a CSV table"),
    _Foreign(
        "a PSS/E case",
        rb"\A[^\n]*PSS.{0,4}E-\d",
        "export its branches as a CSV table with the columns from and to",
        (".raw",),
    ),
    _Foreign("a Pajek network", rb"(?mi)^\*vertices\s+\d", _GRAPH),
    _Foreign("a Graphviz file", rb'\A\s*(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{', _GRAPH, (".dot", ".gv")),
    _Foreign("a DIMACS graph", rb"(?m)^p\s+(sp|edge|max|min|col)\s+\d+\s+\d+\s*$", _TABLE),
    _Foreign("a Matrix Market file", rb"\A%%MatrixMarket", _TABLE),
    _Foreign(
        "OpenStreetMap data", rb"<osm\s|\A....\n\tOSMHeader", "make a graph of it with OSMnx, and save that as GraphML"
    ),
    _Foreign("a raster", rb"(?i)\Ancols\s+\d", "give a file of links or sites"),
    _Foreign("a GPX track", rb"<gpx[\s>]", _MAP),
    _Foreign("a TopoJSON map", rb'"type":\s*"Topology"', _MAP),
    _Foreign("an Esri JSON map", rb'"geometryType":\s*"esri', _MAP),
    _Foreign("a map in Geography Markup Language", rb'\A[^{]*xmlns:gml="', _MAP),
    _Foreign("an AutoCAD drawing", rb"\AAC10\d\d|\A\s*0\s+SECTION\s+2\s", _MAP, (".dwg", ".dxf")),
    _Foreign("a MapInfo layer", rb"\A!table", _MAP, (".mif",)),
    _Foreign("a QGIS project", rb"<!DOCTYPE qgis", "export its layer of lines as GeoJSON", (".qgz", ".qgs")),
    _Foreign("one part of a Shapefile", rb"\A(?!)", "give the .shp beside it", (".dbf", ".shx", ".prj", ".cpg")),
    _Foreign("a draw.io diagram", rb"<mxfile[\s>]", _TABLE),
    _Foreign("a Visio diagram", rb"\A(?!)", _TABLE, (".vsdx", ".vsd")),
    _Foreign("a Gephi or Cytoscape project", rb"\A(?!)", "export the graph as GraphML", (".gephi", ".cys")),
    _Foreign("an Apple Numbers document", rb"\A(?!)", "export it as .xlsx", (".numbers",)),
    _Foreign("a Word document", rb"\A(?!)", "copy its table into a workbook", (".docx", ".doc", ".odt")),
    _Foreign("a web page", rb"(?i)\A\s*(<!DOCTYPE html|<html)", "fetch the raw file, or save its table as CSV"),
    _Foreign("a PDF", rb"\A%PDF-", "copy its table into a workbook"),
    _Foreign("a picture or a raster", rb"\A(\x89PNG|\xff\xd8\xff|II\*\x00|MM\x00\*)", _TABLE),
    _Foreign("a Parquet table", rb"\APAR1.*\x00", "save it as CSV, or pass it to survinet.read as a pandas frame"),
    _Foreign(
        "a netCDF or HDF5 file",
        rb"\A(\x89HDF|CDF[\x01\x02])",
        "export its lines as CSV, as PyPSA's export_to_csv_folder does",
    ),
    _Foreign("a MATLAB file", rb"\AMATLAB \d", _TABLE),
    _Foreign("a Python pickle", rb"\A\x80[\x02-\x05]", f"load it yourself, and {_GRAPH}"),
    _Foreign(
        "an archive other than zip or gzip",
        rb"\A(7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ)|\A.{257}ustar",
        "unpack it first",
    ),
    _Foreign("a Git LFS pointer", rb"\Aversion https://git-lfs", "fetch the file itself, with git lfs pull"),
)


def refuse_foreign(source: str, data: bytes, *, by_ending: bool) -> None:
    """An ending counts only ``by_ending``, which is for a file that nothing else has made sense of."""
    opening, ending = data[:10_000].removeprefix(b"\xef\xbb\xbf").replace(b"\r", b""), PurePath(source).suffix.lower()
    for one in _FOREIGN:
        if re.search(one.start, opening) or (by_ending and ending in one.endings):
            raise InputError(f"{source}: this is {one.name}, which survinet does not read; {one.remedy}.")
