"""The states that a network must work in: with no fault, and under each fault."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from survinet.data.limits import check_size
from survinet.data.tables.capacity import read_faults
from survinet.data.tables.headers import Headers
from survinet.errors import InputError, hint, quoted
from survinet.graph.arrays import Floats, Ints
from survinet.models.capacity.demands import Demands
from survinet.models.capacity.links import CapacityLinks

_MOST_RESIDUALS = 50_000_000
_NO_NODE = -1


@dataclass(frozen=True, eq=False)
class Faults:
    """State 0 is that with no fault, and has the name None. ``residual`` has a row for each state.

    ``lost_node`` is the node whose own demands a state drops, or -1.
    """

    names: list[str | None]
    labels: list[str]
    residual: Floats
    lost_node: Ints

    def __len__(self) -> int:
        return len(self.names)

    def amounts(self, state: int, demands: Demands) -> Floats:
        lost = self.lost_node[state]
        return np.where((demands.source == lost) | (demands.target == lost), 0.0, demands.amount)

    def state(self, name: object) -> int:
        """The state of a fault's name. None stands for no fault, and so does 'none' unless a fault is called that."""
        if name is None or (name == "none" and name not in self.names):
            return 0
        if str(name) not in self.names:
            raise InputError(
                f"routing: there is no fault {quoted(name)}{hint(name, self.names[1:])}; "
                "give a link's id, a node's name or a name from the table of faults, or none."
            )
        return self.names.index(str(name))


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
    return Faults([None, *(name for name, _, _ in hits)], labels, table, lost)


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
