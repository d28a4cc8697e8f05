"""From the links that a user names to the network's keys."""

from collections.abc import Iterable, Mapping

import numpy as np

from survinet.data.files.sources import TableSource, holds_table
from survinet.data.formats.stored import read_stored_rows
from survinet.data.graphs import is_graph
from survinet.data.network import NEW, Link, Network
from survinet.data.numerals import decimal_mark, number
from survinet.data.tables.headers import Headers
from survinet.errors import InputError, quoted
from survinet.graph.arrays import Ints, ints


def select(network: Network, links: object) -> Ints:
    """The sorted keys of a design, the kept links among them.

    ``links`` is a file, a result, a networkx graph, or a collection in which each link is a :class:`Link`, a link as
    JSON holds it, an id, a pair of nodes, or a multigraph's (node, node, key). Where parallel links join a pair, each
    mention of the pair takes the next of them: the kept ones, then the cheapest.
    """
    if holds_table(links):
        return read_design(links, network, Headers())
    if is_graph(links):
        links = links.edges(keys=True) if links.is_multigraph() and network.listed.edge_keys else links.edges()
    links = links.get("links") if isinstance(links, dict) else getattr(links, "links", links)
    if isinstance(links, bytes) or not isinstance(links, Iterable):
        raise InputError(f"the design is {quoted(links)}; give a list of links, a graph or a result.")
    selector = Selector(network)
    for position, link in enumerate(links, 1):
        selector.take(f"link {position} of the design", link)
    return selector.keys()


def read_design(path: TableSource, network: Network, headers: Headers) -> Ints:
    """The design in a saved result, or in a table with from and to, with ids, or with both."""
    table = read_stored_rows(path, headers, "design")
    by_ends = headers.has(table.headers, "from", "to") or not headers.has(table.headers, "id")
    columns = headers.columns(table, *((["from", "to"], ["id", "cost"]) if by_ends else (["id"], [])))
    selector = Selector(network)
    if not by_ends:
        for row, link_id in enumerate(columns["id"].names()):
            selector.take_id(table.places[row], str(link_id))
        return selector.keys()
    ids = columns["id"].cells if "id" in columns else [None] * len(table.rows)
    costs = columns["cost"].cells if "cost" in columns else [None] * len(table.rows)
    for row, (a, b) in enumerate(zip(columns["from"].names(), columns["to"].names(), strict=True)):
        selector.take_ends(
            table.places[row], a, b, ids[row], number(str(costs[row]), decimal_mark(costs[row : row + 1]) or ".")
        )
    return selector.keys()


class Selector:
    """Collects a design link by link."""

    def __init__(self, network: Network) -> None:
        self._network, listed = network, network.listed
        self._by_ends: dict[tuple[int, int], list[int]] = {}
        for key in np.lexsort((listed.cost, ~(listed.built | listed.fixed))).tolist():
            self._by_ends.setdefault(_pair(listed.tail[key], listed.head[key]), []).append(key)
        self._by_id = {network.link_id(key): key for key in range(len(listed))}
        self._named: set[int] = set()
        self._mentions: list[tuple[str, tuple[int, int], float | None]] = []

    def take(self, place: str, link: object) -> None:
        if isinstance(link, Link):
            self.take_ends(place, link.source, link.target, link.id)
        elif isinstance(link, Mapping) and {"from", "to"} <= link.keys():
            self.take_ends(place, link["from"], link["to"], link.get("id"))
        elif isinstance(link, str | int | np.integer):
            self.take_id(place, str(link))
        elif isinstance(link, tuple | list | np.ndarray | frozenset | set) and len(link) in (2, 3):
            a, b, *rest = link
            self.take_ends(place, a, b, self._id_of_edge(place, a, b, *rest))
        else:
            raise InputError(f"{place}: {quoted(link)} is not a link; give its id, or its two ends.")

    def take_id(self, place: str, link_id: str) -> None:
        network = self._network
        key = self._by_id.get(link_id)
        digits = link_id.removeprefix(NEW)
        if key is None and network.all_pairs and digits.isdecimal() and len(digits) < 18:
            size, number = len(network.nodes), ints([int(digits) - 1])
            if 0 <= number[0] - len(network.listed) < size * (size - 1) // 2:
                key = next(iter(network.pair_keys(*network.ends(number)).tolist()), None)
        if key is None:
            raise InputError(f"{place}: {network.source} has no link with the id {quoted(link_id)}; correct the id.")
        self._named.add(key)

    def take_ends(self, place: str, a: object, b: object, link_id: object = None, cost: float | None = None) -> None:
        """The ends decide. The id, or else the cost, only chooses among parallel links."""
        pair = _pair(self._network.index(a, place), self._network.index(b, place))
        key = self._by_id.get(str(link_id))
        if key in self._by_ends.get(pair, ()):
            self._named.add(key)  # type: ignore[arg-type]
        else:
            self._mentions.append((place, pair, cost))

    def keys(self) -> Ints:
        network, taken, implicit = self._network, set(self._named), []
        for place, pair, cost in self._mentions:
            if pair in self._by_ends:
                left = [key for key in self._by_ends[pair] if key not in taken]
                taken.update(([key for key in left if network.listed.cost[key] == cost] or left)[:1])
            elif network.all_pairs and pair[0] != pair[1]:
                implicit.append(pair)
            else:
                a, b = (quoted(network.nodes[end]) for end in pair)
                raise InputError(
                    f"{place}: {network.source} has no link between {a} and {b}; take it out, or add it as a candidate."
                )
        pairs = network.pair_keys(*ints(implicit).reshape(-1, 2).T)
        return np.unique(np.hstack((ints(sorted(taken)), pairs, network.kept)))

    def _id_of_edge(self, place: str, a: object, b: object, edge_key: object = None) -> str | None:
        network = self._network
        if edge_key is None or isinstance(edge_key, Mapping) or network.listed.edge_keys is None:
            return None
        for key in self._by_ends.get(_pair(network.index(a, place), network.index(b, place)), ()):
            if network.listed.edge_keys[key] == edge_key:
                return network.link_id(key)
        raise InputError(f"{place}: the graph has no edge {(a, b, edge_key)}; correct the key, or leave it out.")


def _pair(a: int, b: int) -> tuple[int, int]:
    return (int(a), int(b)) if a < b else (int(b), int(a))
