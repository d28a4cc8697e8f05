"""The events, of which exactly one happens: links, then shared risks, then nodes where those can fail."""

from dataclasses import dataclass

import numpy as np

from survinet.errors import InputError
from survinet.graph.arrays import Floats, Ints, Ragged, incidence, indices
from survinet.models.listed_links import LinkList, link_values

NO_NODE = -1


@dataclass(frozen=True, eq=False)
class Events:
    """``lost`` has the links that each takes. Connections that end at its ``node`` hold nothing, and don't count."""

    names: list[str]
    lost: Ragged
    node: Ints
    probability: Floats

    def __len__(self) -> int:
        return len(self.names)

    @classmethod
    def of(cls, links: LinkList, *, with_nodes: bool) -> "Events":
        """A risk has the mean weight of its links, and a node that of all links."""
        network = links.network
        weights = link_values(network, "failure", np.nan)
        if np.isnan(weights).all():
            weights = np.ones(len(links))
        if not links.complete(weights, "failure", "give every link one, or none").any():
            raise InputError(f"{network.source}: failure is 0 for every link; one must be able to fail.")
        risks, nodes = network.risk_groups, indices(len(network.nodes) * with_nodes)
        names = [*links.ids, *(f"risk {name}" for name in risks), *(f"node {network.nodes[node]}" for node in nodes)]
        at_nodes = incidence(len(network.nodes), links.tail, links.head).take(nodes)
        lost = Ragged.joined([Ragged.singles(indices(len(links))), Ragged.of(list(risks.values())), at_nodes])
        weights = np.hstack((weights, [weights[keys].mean() for keys in risks.values()], [weights.mean()] * len(nodes)))
        return cls(names, lost, np.append(np.full(len(names) - len(nodes), NO_NODE), nodes), weights / weights.sum())
