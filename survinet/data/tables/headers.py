"""Which header serves as which column."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from survinet.data.names import plain
from survinet.data.table import Column, Table
from survinet.errors import InputError, hint, listing, quoted

# Synonyms after a bar count only where none before it is there.
_SYNONYMS = {
    "from": "source src nodea sitea fromnode fromsite origin start node1 aend frombus",
    "to": "target dst dest nodez nodeb sitez siteb tonode tosite destination end node2 zend bend tobus",
    "id": "linkid edgeid uid",
    "cost": "costs price weight | distance dist length km lengthkm distancekm",
    "built": "existing",
    "risk": "risks srlg",
    "name": "site node city sitename nodename siteid nodeid busid id label",
    "x": "easting",
    "y": "northing",
    "lon": "longitude lng long",
    "lat": "latitude",
    "role": "",
    "paths": "requirement",
    "capacity": "installed installedcapacity existingcapacity",
    "min_added": "",
    "max_added": "",
    "desired": "",
    "nominal": "",
    "modules": "",
    "added": "addedcapacity",
    "demand": "amount traffic volume value",
    "fault": "scenario",
    "link": "linkid id",
    "residual": "",
    "route": "path",
    "failure": "failureprobability failurerate",
    "max_failure": "mcfp",
    "primary": "primarypath",
    "backup": "backuppath",
    "bandwidth": "",
    "avoid": "",
}
_UNIT = re.compile(r"\(.*?\)|\[.*?\]")


def _key(header: str) -> str:
    """A header without its case, unit, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", _UNIT.sub("", plain(header))).casefold()


class Headers:
    """Finds columns by their names and synonyms, or by the user's own choice of header for a name.

    An empty choice switches a column off.

    >>> Headers({"cost": "Capex"}).positions(["Node A", "Node Z", "Length (km)", "Capex"], "cost")
    [3]
    """

    def __init__(self, choices: Mapping[str, str] | None = None) -> None:
        self._choices = dict(choices or {})
        self._unused = {name for name, header in self._choices.items() if header}
        self._seen: dict[str, None] = {}
        for name in self._choices:
            if name not in _SYNONYMS:
                raise InputError(
                    f"--column {name}=...: no column is called {quoted(name)}{hint(name, _SYNONYMS)}; "
                    f"choose from {listing(_SYNONYMS, most=len(_SYNONYMS), last='or')}."
                )

    def positions(self, headers: Sequence[str], name: str) -> list[int]:
        """The headers that fit the name best."""
        choice = self._choices.get(name)
        if choice == "":
            return []
        keys = [_key(header) for header in headers]
        taken = {plain(header).casefold() for header in self._choices.values()}
        free = [place for place, header in enumerate(headers) if plain(header).casefold() not in taken]
        ranks = [[_key(name)], *(rank.split() for rank in _SYNONYMS[name].split("|"))]
        fitting = ([place for place in free if keys[place] in rank] for rank in ranks)
        return self._chosen(headers, name) or next(filter(None, fitting), [])

    def has(self, headers: Sequence[str], *names: str) -> bool:
        return all(self.positions(headers, name) for name in names)

    def columns(self, table: Table, required: Iterable[str], optional: Iterable[str] = ()) -> dict[str, Column]:
        """The table's columns by name. Two headers that fit one name equally well are an error."""
        self._seen.update(dict.fromkeys(table.headers))
        found = {}
        for name in (*required, *optional):
            places = self.positions(table.headers, name)
            if len(places) > 1:  # a rival that is empty, or a copy, settles nothing
                filled = {tuple(str(row[place]) for row in table.rows): place for place in reversed(places)}
                places = (
                    sorted(p for p in filled.values() if any(row[p] is not None for row in table.rows)) or places[:1]
                )
            if len(places) > 1:
                rivals = [table.headers[place] for place in places]
                raise InputError(
                    f"{table.places.source}: {listing(map(quoted, rivals))} could each be the column {name}; "
                    f"rename one, or choose with --column {quoted(f'{name}={rivals[0]}')}."
                )
            if places:
                found[name] = table.column(places[0], name)
                if self._chosen(table.headers, name):
                    self._unused.discard(name)
            elif name in required:
                raise InputError(
                    f"{table.places.source}: there is no column {name} among {listing(map(quoted, table.headers))}; "
                    f"add it, or name its header with --column {name}=HEADER."
                )
        return found

    def refuse_unused(self) -> None:
        """Once all tables are read: a choice that none of them took is a mistake."""
        for name in sorted(self._unused):
            header = self._choices[name]
            raise InputError(
                f"--column {name}={header}: no table that takes a column {name} has the header {quoted(header)}"
                f"{hint(header, (seen for seen in self._seen if seen != header))}; correct it, or leave it out."
            )

    def _chosen(self, headers: Sequence[str], name: str) -> list[int]:
        choice = plain(self._choices.get(name, "")).casefold()
        return [place for place, header in enumerate(headers) if choice and plain(header).casefold() == choice]


ColumnChoices = Mapping[str, str] | Headers | None


@contextmanager
def headers_for(columns: ColumnChoices) -> Iterator[Headers]:
    """The headers for all tables that are read within the block. Those of an outer block are left to that to close."""
    if isinstance(columns, Headers):
        yield columns
        return
    headers = Headers(columns)
    yield headers
    headers.refuse_unused()


def renamings(columns: Mapping[str, Column]) -> tuple[str, ...]:
    """Which header served as which column, where that is not plain."""
    return tuple(f"{name} = {one.header}" for name, one in columns.items() if one.header.casefold() != name)
