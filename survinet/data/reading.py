"""From a file to a network, whatever its format."""

import logging
import os
from collections.abc import Sequence
from dataclasses import replace

from survinet.data.files.csv_file import IsHeader, parse_table
from survinet.data.files.json_file import is_json
from survinet.data.files.sources import TableSource, frame_table, holds_table, is_frame, table_or_text
from survinet.data.files.text import Text, decoded, read_bytes
from survinet.data.files.workbook import choose_sheet, fitting_sheets, is_workbook, read_sheets
from survinet.data.formats.node_link import TOPOHUB, read_topohub
from survinet.data.formats.records import Records, node_names, node_table, records_network
from survinet.data.formats.registry import format_of, parse_any_json
from survinet.data.graphs import from_networkx
from survinet.data.network import ListedLinks, Network
from survinet.data.table import Table
from survinet.data.tables.assembly import assembled
from survinet.data.tables.cost_matrix import has_empty_corner, is_matrix, read_cost_matrix
from survinet.data.tables.headers import ColumnChoices, Headers, headers_for
from survinet.data.tables.links import read_links
from survinet.data.tables.sites import Sites, read_sites
from survinet.errors import InputError, listing, quoted

_log = logging.getLogger(__name__)


def read(path: TableSource, *, sites: TableSource | None = None, columns: ColumnChoices = None) -> Network:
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
    with headers_for(columns) as headers:
        network = _read_network(path, headers)
        if sites is not None:
            network = assembled(network, _read_sites(sites, headers))
    _log.info("read %r", network)
    return network


def as_network(network: object, columns: Headers | None = None) -> Network:
    """What a problem is given: a network, a networkx graph, or a pandas frame."""
    if isinstance(network, Network):
        return network
    return read(network, columns=columns) if is_frame(network) else from_networkx(network, columns=columns)


def parse_network(text: Text, headers: Headers) -> Network:
    if known := format_of(text):
        found = known.parse(text)
        return records_network(found, headers) if isinstance(found, Records) else found
    network = _table_network(parse_table(text, *_network_kinds(headers)), headers)
    return replace(network, notes=text.notes + network.notes)


def _read_network(path: TableSource, headers: Headers) -> Network:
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


def _read_sites(source: TableSource, headers: Headers) -> Sites:
    def is_header(row: Sequence[str]) -> bool:
        return headers.has(row, "name")

    text = table_or_text(source, "sites", is_header)
    if isinstance(text, Table):
        return read_sites(_with_rows(text), headers)
    if is_json(text):
        records = parse_any_json(text)
        table = node_table(records, node_names(records)[0])
    else:
        table = parse_table(text, lambda row: len(row) > 1 and is_header(row), is_header)
    return replace(read_sites(_with_rows(table), headers), notes=text.notes)


def _with_rows(table: Table) -> Table:
    if not table.rows:
        raise InputError(f"{table.places.source}: the table is empty below its header; add its rows.")
    return table
