"""The states that a network must work in: with no fault, and under each fault."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from survinet.data.limits import check_size
from survinet.data.tables.capacity import read_faults
from survinet.data.tables.headers import Headers
from survinet.errors import InputError, hint, quoted
from survinet.graph.arrays import Floats, Ints, Ragged, indices, totals, zeros
from survinet.graph.shortest import arcs_of, shortest_paths
from survinet.graph.spanning import components
from survinet.models.capacity.demands import Demands
from survinet.models.capacity.links import CapacityLinks

_MOST_RESIDUALS = 50_000_000
_NO_NODE = -1


@dataclass(frozen=True, eq=False)
class Faults:
    """A state is one fault, or none, with one table of demands. ``residual`` has a row for each state.

    A table's states stand together, and the first, with no fault, has the name None. ``lost_node`` is the node whose
    own demands a state drops, or -1. ``dropped`` lists the demands that a state gives up, as they have no way.
    """

    names: list[str | None]
    labels: list[str]
    residual: Floats
    lost_node: Ints
    table: Ints
    dropped: Ragged

    def __len__(self) -> int:
        return len(self.names)

    @property
    def each_table(self) -> int:
        """The number of states that a table has."""
        return len(self) // (int(self.table[-1]) + 1)

    def amounts(self, state: int, demands: Demands) -> Floats:
        lost = self.lost_node[state]
        amounts = np.where(
            (demands.source == lost) | (demands.target == lost), 0.0, demands.by_table[self.table[state]]
        )
        amounts[self.dropped.row(state)] = 0.0
        return amounts

    def state(self, name: object) -> int:
        """A fault's first state. None stands for no fault, and so does 'none' unless a fault is called that."""
        if name is None or (name == "none" and name not in self.names):
            return 0
        if str(name) not in self.names:
            raise InputError(
                f"routing: there is no fault {quoted(name)}{hint(name, self.names[1 : self.each_table])}; "
                "give a link's id, a node's name or a name from the table of faults, or none."
            )
        return self.names.index(str(name))

    def for_tables(self, tables: list[str | None]) -> "Faults":
        """These states, which are those of one table, for each of several."""
        if len(tables) == 1:
            return self
        check_size(
            "faults", "residuals (faults times links times tables)", self.residual.size * len(tables), _MOST_RESIDUALS
        )
        return Faults(
            self.names * len(tables),
            [f"{label}, for the table {table}" for table in tables for label in self.labels],
            np.tile(self.residual, (len(tables), 1)),
            np.tile(self.lost_node, len(tables)),
            np.repeat(indices(len(tables)), len(self)),
            Ragged.empty(len(self) * len(tables)),
        )

    def cut_off(self, links: CapacityLinks, demands: Demands) -> Ragged:
        """For each state, the demands that it should carry and that have no way."""
        arcs = arcs_of(len(links.network.nodes), links.tail, links.head, directed=links.directed)
        found = []
        for state, residual in enumerate(self.residual):
            if demands.routes is None and not (links.directed or demands.max_hops):
                part = components(len(links.network.nodes), links.tail[residual > 0], links.head[residual > 0])
                has_way = part[demands.source] == part[demands.target]
            elif demands.routes is None:
                hops = shortest_paths(arcs, np.where(residual > 0, 1.0, np.inf), demands.source, demands.target)[0]
                has_way = hops <= (demands.max_hops or len(links))
            else:
                hits = totals(demands.routes.owners, 1.0 * (residual[demands.routes.items] == 0), len(demands.owner))
                has_way = totals(demands.owner, 1.0 * (hits == 0), len(demands.amount)) > 0
            found.append(np.flatnonzero(~has_way & (self.amounts(state, demands) > 0)))
        return Ragged.of(found)


def faults_of(links: CapacityLinks, faults: object, residual: float, headers: Headers) -> Faults:
    kind = faults if isinstance(faults, str) else "none" if faults is None else None
    nodes = links.network.nodes
    hits: list[tuple[str, str, dict[int, float]]] = []
    if kind == "links":
        hits = [(name, label, dict.fromkeys(lost, residual)) for name, label, lost in _link_faults(links)]
    elif kind == "nodes":
        hits = [(str(node), f"node {node}", {}) for node in nodes]
        for link in range(len(links)):
            hits[links.tail[link]][2][link] = hits[links.head[link]][2][link] = residual
    elif kind != "none":
        hits = [
            (name, name, hit) for name, hit in read_faults(faults, links.network, links.ids, headers, residual).items()
        ]
    check_size("faults", "residuals (faults times links)", len(hits) * len(links), _MOST_RESIDUALS)
    table = np.ones((len(hits) + 1, len(links)))
    for state, (_, _, hit) in enumerate(hits, 1):
        table[state, list(hit)] = list(hit.values())
    lost = np.arange(-1, len(nodes)) if kind == "nodes" and residual == 0 else np.full(len(table), _NO_NODE)
    labels = [
        "with no fault",
        *(f"under the fault {'of ' * (kind in ('links', 'nodes'))}{label}" for _, label, _ in hits),
    ]
    return Faults(
        [None, *(name for name, _, _ in hits)], labels, table, lost, zeros(len(table)), Ragged.empty(len(table))
    )


def _link_faults(links: CapacityLinks) -> Iterator[tuple[str, str, list[int]]]:
    """Each link, with its twin where those are one; then each shared risk, with the twins of its links."""
    network, twin = links.network, dict[int, int]()
    if links.directed and network.twins and network.provenance.options.both_ways == "merge":
        twin = {a: b for pair in network.twins.pairs.tolist() for a, b in (pair, pair[::-1])}
    for link in (link for link in range(len(links)) if twin.get(link, link) >= link):
        yield (
            links.ids[link],
            f"link {links.name(link)}{' and its twin' * (link in twin)}",
            [link, twin.get(link, link)],
        )
    for name, keys in network.risks.items():
        lost = [one for key in keys.tolist() for one in (key, twin.get(key, key))]
        yield f"risk {name}" if name in links.positions else name, f"the risk {name}", lost
