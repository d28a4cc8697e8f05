"""From a file to a network, whatever its format."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from survinet.data.assembly import assembled
from survinet.data.csv_file import parse_table
from survinet.data.headers import Headers
from survinet.data.link_table import read_links
from survinet.data.network import ListedLinks, Network
from survinet.data.site_table import Sites, read_sites
from survinet.data.sndlib_native import is_sndlib_native, parse_sndlib_native
from survinet.data.sndlib_xml import is_sndlib_xml, parse_sndlib_xml
from survinet.data.steinlib import is_steinlib, parse_steinlib
from survinet.data.table import Table
from survinet.data.text import FilePath, Text, read_text
from survinet.data.tsplib import is_tsplib, parse_tsplib
from survinet.errors import InputError, listing, quoted

_FORMATS = (
    (".stp", is_steinlib, parse_steinlib),
    (".tsp", is_tsplib, parse_tsplib),
    (".sndlib", is_sndlib_native, parse_sndlib_native),
    (".xml", is_sndlib_xml, parse_sndlib_xml),
)


def read(
    path: FilePath, *, sites: FilePath | None = None, columns: Mapping[str, str] | Headers | None = None
) -> Network:
    """Read a network from a SteinLib, TSPLIB or SNDlib file, a table of links or a table of sites.

    The format is recognised by content. ``sites`` is a second table, with the nodes' places, roles or numbers of
    paths. ``columns`` maps a column's name to its header, where that is none of the usual ones. The path
    ``example:NAME`` stands for a bundled example.

    >>> read("example:europe")
    <Network example:europe: 40 nodes, 780 links>

    Raises :class:`InputError`, with file, line, cause and remedy, for anything that it would have to guess.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read: {quoted(path)} is not a path; give a file's name, or use from_networkx for a graph.")
    headers = columns if isinstance(columns, Headers) else Headers(columns)
    network = parse_network(read_text(path), headers)
    if sites is not None:
        text = read_text(sites)
        network = assembled(replace(network, notes=network.notes + text.notes), _sites(_table(text, headers), headers))
    if headers is not columns:
        headers.refuse_unused()
    return network


def parse_network(text: Text, headers: Headers) -> Network:
    by_content = [parse for _, recognises, parse in _FORMATS if recognises(text)]
    by_ending = [parse for ending, _, parse in _FORMATS if ending in Path(text.source.lower()).suffixes[-1:]]
    for parse in by_content or by_ending:
        return parse(text)

    table = _table(text, headers)
    is_sites = headers.has(table.headers, "name") and not headers.has(table.headers, "from", "to")
    if is_sites:
        empty = Network(text.source, (), ListedLinks.none(text.source), notes=text.notes)
        return assembled(empty, _sites(table, headers))
    if not headers.has(table.headers, "from") and not headers.has(table.headers, "to"):
        raise InputError(
            f"{text.source}: the header has {listing(map(quoted, table.headers))}, but a table of links needs from "
            "and to, and a table of sites needs name; rename the columns, or choose them with --column NAME=HEADER."
        )
    return replace(read_links(_with_rows(table), headers), notes=text.notes)


def _table(text: Text, headers: Headers) -> Table:
    return parse_table(
        text,
        lambda row: headers.has(row, "from", "to") or (len(row) > 1 and headers.has(row, "name")),
        lambda row: headers.has(row, "name"),
    )


def _sites(table: Table, headers: Headers) -> Sites:
    return read_sites(_with_rows(table), headers)


def _with_rows(table: Table) -> Table:
    if not table.rows:
        raise InputError(f"{table.places.source}: the table is empty below its header; add its rows.")
    return table
