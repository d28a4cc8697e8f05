"""A table of links."""

from collections.abc import Hashable, Iterable

import numpy as np

from survinet.data.limits import MOST_NODES, check_size
from survinet.data.network import ListedLinks, Network
from survinet.data.table import Attributes, Column, Table
from survinet.data.tables.headers import Headers, renamings
from survinet.data.tables.sites import identity
from survinet.errors import InputError, quoted
from survinet.graph.arrays import ints

_READ_LATER = ("risk", "capacity", "min_added", "max_added", "desired", "nominal", "modules", "failure")


def read_links(table: Table, headers: Headers, nodes: Iterable[Hashable] = ()) -> Network:
    """The network of a table's links. Its nodes are the given ones, then the others as they first appear."""
    columns = headers.columns(table, ["from", "to"], ["id", "cost", "built", *_READ_LATER])
    ends = [name for pair in zip(columns["from"].names(), columns["to"].names(), strict=True) for name in pair]
    names: dict[Hashable, Hashable] = {}
    spellings = {name: identity(name) for name in dict.fromkeys((*nodes, *ends))}
    for name, key in spellings.items():
        names.setdefault(key, name)
    check_size(table.places.source, "nodes", len(names), MOST_NODES)
    position = {key: place for place, key in enumerate(names)}
    position |= {name: position[key] for name, key in spellings.items()}
    indexed = ints([position[name] for name in ends])
    size = len(table.rows)
    listed = ListedLinks(
        tail=indexed[0::2].copy(),
        head=indexed[1::2].copy(),
        cost=columns["cost"].numbers(least=0) if "cost" in columns else np.full(size, np.nan),
        places=table.places,
        attributes=Attributes(table),
        built=columns["built"].flags() if "built" in columns else np.zeros(size, dtype=bool),
        fixed=np.zeros(size, dtype=bool),
        ids=_ids(columns["id"]) if "id" in columns else None,
        columns={name: columns[name] for name in _READ_LATER if name in columns},
    )
    return Network(table.places.source, tuple(names.values()), listed, understood=renamings(columns))


def _ids(column: Column) -> list[str]:
    rows: dict[str, int] = {}
    places = column.table.places
    for row, cell in enumerate(column.cells):
        name = str(row + 1 if cell is None else cell)
        if rows.setdefault(name, row) != row:
            raise InputError(
                f"{places[row]}: the id {quoted(name)} is also that of {places.within(rows[name])}; "
                "give each link its own, or number them by position with --column id=."
            )
    return list(rows)
