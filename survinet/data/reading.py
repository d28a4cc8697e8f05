"""From a file to a network, whatever its format."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from survinet.data.assembly import assembled
from survinet.data.cost_matrix import has_empty_corner, is_matrix, read_cost_matrix
from survinet.data.csv_file import IsHeader, parse_table
from survinet.data.geojson import parse_geojson
from survinet.data.gml import is_gml, parse_gml
from survinet.data.graphml import is_graphml, parse_graphml
from survinet.data.graphs import from_networkx
from survinet.data.headers import Headers
from survinet.data.json_file import is_json, parse_json
from survinet.data.link_table import read_links
from survinet.data.network import ListedLinks, Network
from survinet.data.node_link import TOPOHUB, parse_node_link, read_topohub
from survinet.data.records import Records, node_names, node_table, records_network
from survinet.data.site_table import Sites, read_sites
from survinet.data.sndlib_native import is_sndlib_native, parse_sndlib_native
from survinet.data.sndlib_xml import is_sndlib_xml, parse_sndlib_xml
from survinet.data.steinlib import is_steinlib, parse_steinlib
from survinet.data.table import Table
from survinet.data.table_sources import frame_table, holds_table, is_frame, read_table
from survinet.data.text import Text, decoded, read_bytes
from survinet.data.tsplib import is_tsplib, parse_tsplib
from survinet.data.workbook import choose_sheet, fitting_sheets, is_workbook, read_sheets
from survinet.errors import InputError, listing, quoted


def _parse_any_json(text: Text) -> Records:
    data = parse_json(text)
    return (parse_geojson if "features" in data or "geometry" in data else parse_node_link)(text.source, data)


_FORMATS = (
    (".json", is_json, _parse_any_json),
    (".graphml", is_graphml, parse_graphml),
    (".xml", is_sndlib_xml, parse_sndlib_xml),
    (".gml", is_gml, parse_gml),
    (".stp", is_steinlib, parse_steinlib),
    (".tsp", is_tsplib, parse_tsplib),
    (".sndlib", is_sndlib_native, parse_sndlib_native),
)


def read(path: Any, *, sites: Any = None, columns: Mapping[str, str] | Headers | None = None) -> Network:
    """Read a network from a file or a pandas frame. docs/files.md has the formats; each is recognised by content.

    ``sites`` is a second table or a map of points, with the nodes' places, roles or numbers of paths. ``columns`` maps
    a column's name to its header, where that is none of the usual ones. The path ``example:NAME`` stands for a bundled
    example, and ``topohub:NAME`` for a topology of that package.

    >>> read("example:europe")
    <Network example:europe: 40 nodes, 780 links>

    Raises :class:`InputError`, with file, line, cause and remedy, for anything that it would have to guess.
    """
    for given in (path, *([] if sites is None else [sites])):
        if not holds_table(given):
            raise InputError(f"read: {quoted(given)} is no path or frame; for a graph use from_networkx.")
    headers = Headers(columns)
    network = _read_network(path, headers)
    if sites is not None:
        network = assembled(network, _read_sites(sites, headers))
    headers.refuse_unused()
    return network


def as_network(network: object, columns: Headers | None = None) -> Network:
    """What a problem is given: a network, a networkx graph, or a pandas frame."""
    if isinstance(network, Network):
        return network
    return read(network, columns=columns) if is_frame(network) else from_networkx(network, columns=columns)


def parse_network(text: Text, headers: Headers) -> Network:
    by_content = [parse for _, recognises, parse in _FORMATS if recognises(text)]
    by_ending = [parse for ending, _, parse in _FORMATS[1:] if ending in Path(text.source.lower()).suffixes[-1:]]
    for parse in by_content or by_ending:
        found = parse(text)
        return records_network(found, headers) if isinstance(found, Records) else found
    network = _table_network(parse_table(text, *_network_kinds(headers)), headers)
    return replace(network, notes=text.notes + network.notes)


def _read_network(path: Any, headers: Headers) -> Network:
    if is_frame(path):
        return _table_network(frame_table(path, "the network"), headers)
    source = os.fspath(path)
    if source.startswith(TOPOHUB):
        return read_topohub(source, headers)
    data = read_bytes(source)
    return (
        _workbook_network(source, data, headers) if is_workbook(data) else parse_network(decoded(source, data), headers)
    )


def _workbook_network(source: str, data: bytes, headers: Headers) -> Network:
    """From the sheet of links and that of sites, whichever there are."""
    sheets = read_sheets(source, data)
    kinds: dict[str, Sequence[IsHeader]] = {
        "links": [lambda row: headers.has(row, "from", "to"), has_empty_corner],
        "sites": [lambda row: headers.has(row, "name") and not headers.has(row, "from", "to")],
    }
    present = [what for what in kinds if fitting_sheets(sheets, what, *kinds[what])] or ["links"]
    first, *rest = tables = [choose_sheet(source, sheets, what, *kinds[what]) for what in present]
    network = _table_network(first, headers)
    for table in rest:
        network = assembled(network, read_sites(_with_rows(table), headers))
    used = [table.places.source for table in tables]
    unused = [quoted(name) for name, rows in sheets.items() if rows and f"{source}, sheet {name}" not in used]
    note = f"{source}: not part of the network: {listing(unused)}. An option such as --demands takes the workbook too."
    return replace(network, source=source, notes=network.notes + ((note,) if unused else ()))


def _network_kinds(headers: Headers) -> tuple[IsHeader, ...]:
    return (
        lambda row: headers.has(row, "from", "to") or (len(row) > 1 and headers.has(row, "name")),
        has_empty_corner,
        lambda row: headers.has(row, "name"),
    )


def _table_network(table: Table, headers: Headers) -> Network:
    source = table.places.source
    if not headers.has(table.headers, "from", "to"):
        if is_matrix(table):
            return read_cost_matrix(table)
        if headers.has(table.headers, "name"):
            return assembled(Network(source, (), ListedLinks.none(source)), read_sites(_with_rows(table), headers))
    if not headers.has(table.headers, "from") and not headers.has(table.headers, "to"):
        raise InputError(
            f"{source}: the header has {listing(map(quoted, table.headers))}, but a table of links needs from "
            "and to, and a table of sites needs name; rename the columns, or choose them with --column NAME=HEADER."
        )
    return read_links(_with_rows(table), headers)


def _read_sites(source: Any, headers: Headers) -> Sites:
    def is_header(row: Sequence[str]) -> bool:
        return headers.has(row, "name")

    if is_frame(source) or is_workbook(data := read_bytes(source)):
        return read_sites(_with_rows(read_table(source, "sites", is_header)), headers)
    text = decoded(os.fspath(source), data)
    if is_json(text):
        records = _parse_any_json(text)
        table = node_table(records, node_names(records)[0])
    else:
        table = parse_table(text, lambda row: len(row) > 1 and is_header(row), is_header)
    return replace(read_sites(_with_rows(table), headers), notes=text.notes)


def _with_rows(table: Table) -> Table:
    if not table.rows:
        raise InputError(f"{table.places.source}: the table is empty below its header; add its rows.")
    return table
