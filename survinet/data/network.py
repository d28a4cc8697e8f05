"""The network that every problem is posed on."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from survinet.data.names import plain
from survinet.data.table import Column, Places
from survinet.errors import InputError, counted, hint, quoted
from survinet.graph.arrays import Flags, Floats, Ints, indices, ints, zeros
from survinet.graph.metric import Metric

NEW = "new-"


class Role(IntEnum):
    NONE = 0
    SUPPLY = 1
    DEMAND = 2
    TERMINAL = 3
    OPTIONAL = 4


class Link(NamedTuple):
    """A link in the user's names. ``cost`` is what the design pays for it: nothing, where it is built."""

    id: str
    source: Hashable
    target: Hashable
    cost: float
    built: bool = False


@dataclass(frozen=True, eq=False)
class ListedLinks:
    """The links that a source lists. A cost that is neither given nor a distance is NaN.

    ``built`` links are kept for free, ``fixed`` ones are kept and paid for. ``columns`` holds what only some
    problems read, so that a fault in it stops only those. ``edge_keys`` are a multigraph's own keys. ``attributes``
    and ``geometries`` are all that the source says of each link, to be handed on in maps.
    """

    tail: Ints
    head: Ints
    cost: Floats
    places: Places
    built: Flags
    fixed: Flags
    ids: Sequence[str] | None = None
    columns: Mapping[str, Column] = field(default_factory=dict)
    edge_keys: Sequence[Hashable] | None = None
    attributes: Sequence[Mapping[Any, Any]] = ()
    geometries: Sequence[Any] = ()

    @classmethod
    def simple(cls, tail: Ints, head: Ints, cost: Floats, places: Places, *, fixed: bool = False) -> "ListedLinks":
        return cls(tail, head, cost, places, np.zeros(len(tail), dtype=bool), np.full(len(tail), fixed))

    @classmethod
    def none(cls, source: str) -> "ListedLinks":
        return cls.simple(zeros(0), zeros(0), np.zeros(0), Places(source, "line", []))

    def __len__(self) -> int:
        return len(self.tail)


class Traffic(NamedTuple):
    """Demands as a file lists them. Each one's admissible ``paths`` are a place in the file and a list of links."""

    source: Ints
    target: Ints
    amount: Floats
    paths: Sequence[Sequence[tuple[str, list[int]]]]


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Nodes and the links that may join them. Get one from :func:`survinet.read` or :func:`survinet.from_networkx`.

    Its public attributes are ``nodes`` (the names, in order), ``source``, ``understood`` (which column served as what,
    and which distance) and ``notes`` (what the user should be warned of).

    Inside survinet a node is its position in ``nodes``, and a link is a *key*: the listed links come first, then,
    where ``all_pairs`` is set, the pairs of nodes in dictionary order. Each pair that has no listed link is then a
    candidate at its distance, and is never stored.
    """

    source: str
    nodes: tuple[Hashable, ...]
    listed: ListedLinks
    all_pairs: bool = False
    metric: Metric | None = None
    coordinates: Floats | None = None
    roles: Ints | None = None
    site_paths: Ints | None = None
    traffic: Traffic | None = None
    directed: bool = False
    site_attributes: tuple[tuple[Ints, Sequence[Mapping[Any, Any]]], ...] = ()
    understood: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Network {self.source}: {counted(len(self.nodes), 'node')}, {counted(self.link_count, 'link')}>"

    @property
    def link_count(self) -> int:
        """The listed links and the implicit pairs."""
        size = len(self.nodes)
        return len(self.listed) + (size * (size - 1) // 2 - len(self._listed_pairs) if self.all_pairs else 0)

    def index(self, name: object, place: str) -> int:
        """A node's position, by the node itself or by its name as text."""
        found = self._positions.get(name) if isinstance(name, Hashable) else None
        if found is None:
            found = self._positions.get(plain(name))
        if found is None:
            raise InputError(
                f"{place}: {quoted(name)} is not a node of {self.source}{hint(name, self.nodes)}; "
                "correct the name, or add the node."
            )
        return found

    def refuse_directed(self) -> None:
        if self.directed:
            raise InputError(f"{self.source}: it is directed, but links run both ways; pass graph.to_undirected().")

    def with_role(self, *roles: Role) -> Ints:
        return zeros(0) if self.roles is None else np.flatnonzero(np.isin(self.roles, roles))

    def pair_keys(self, a: Ints, b: Ints) -> Ints:
        """The keys of the implicit pairs among these, sorted and each once."""
        return np.setdiff1d(self._keys_of_pairs(a, b), self._listed_pairs)

    def all_keys(self) -> Ints:
        """Every candidate. Only for small networks."""
        pairs = self.pair_keys(*map(ints, np.triu_indices(len(self.nodes) if self.all_pairs else 0, 1)))
        return np.hstack((indices(len(self.listed)), pairs))

    def ends(self, keys: Ints) -> tuple[Ints, Ints]:
        listed = keys < len(self.listed)
        tail, head = zeros(len(keys)), zeros(len(keys))
        tail[listed], head[listed] = self.listed.tail[keys[listed]], self.listed.head[keys[listed]]
        pairs = keys[~listed]
        low = np.searchsorted(self._first_keys, pairs, side="right") - 1
        tail[~listed], head[~listed] = low, pairs - self._first_keys[low] + low + 1
        return tail, head

    def costs(self, keys: Ints) -> Floats:
        """What a design pays for each of these links."""
        listed = keys < len(self.listed)
        costs = np.zeros(len(keys))
        costs[listed] = np.where(self.listed.built[keys[listed]], 0.0, self.listed.cost[keys[listed]])
        if self.metric is not None:
            costs[~listed] = self.metric.between(*self.ends(keys[~listed]))
        return costs

    @cached_property
    def kept(self) -> Ints:
        """The keys of the links that every design has."""
        return np.flatnonzero(self.listed.built | self.listed.fixed)

    def link_id(self, key: int) -> str:
        """A pair's number could be the id of a listed link, so beside ids it is marked as new."""
        if not self.listed.ids:
            return str(key + 1)
        return self.listed.ids[key] if key < len(self.listed) else f"{NEW}{key + 1}"

    @cached_property
    def risks(self) -> dict[str, Ints]:
        """The keys of the links in each shared risk. A group of one link asks for nothing that disjoint paths don't."""
        groups: dict[str, list[int]] = {}
        for key, cell in enumerate(self.listed.columns["risk"].cells if "risk" in self.listed.columns else ()):
            names = cell if isinstance(cell, list | tuple | set) else [] if cell is None else str(cell).split()
            for name in set(map(plain, names)):
                groups.setdefault(name, []).append(key)
        return {name: ints(keys) for name, keys in sorted(groups.items()) if len(keys) > 1}

    def named_links(self, keys: Ints) -> tuple[Link, ...]:
        tail, head = self.ends(keys)
        built = np.isin(keys, np.flatnonzero(self.listed.built))
        rows = zip(*(values.tolist() for values in (keys, tail, head, self.costs(keys), built)), strict=True)
        return tuple(Link(self.link_id(key), self.nodes[a], self.nodes[b], *rest) for key, a, b, *rest in rows)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        as_text: dict[Hashable, int] = {plain(name): position for position, name in enumerate(self.nodes)}
        return as_text | {name: position for position, name in enumerate(self.nodes)}

    @cached_property
    def _first_keys(self) -> Ints:
        """For each node, the key of its pair with the next node."""
        later = np.arange(len(self.nodes))[::-1]
        return ints(len(self.listed) + np.cumsum(later) - later)

    @cached_property
    def _listed_pairs(self) -> Ints:
        return np.unique(self._keys_of_pairs(self.listed.tail, self.listed.head))

    def _keys_of_pairs(self, a: Ints, b: Ints) -> Ints:
        low, high = np.minimum(a, b)[a != b], np.maximum(a, b)[a != b]
        return self._first_keys[low] + high - low - 1
