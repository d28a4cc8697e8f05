"""Problems that start from a network that is already there."""

from dataclasses import replace

import numpy as np

from survinet.data.network import ListedLinks, Network
from survinet.errors import InputError
from survinet.graph.arrays import indices, ints
from survinet.models.design.requirements.best_effort import lower_among
from survinet.models.design.requirements.connectivity import Requirement
from survinet.models.design.requirements.survey import Survey


def upgraded(network: Network) -> Network:
    """All links are built, and every pair with no link is a candidate at its distance."""
    if network.metric is None:
        raise InputError(
            f"{network.source}: an upgrade costs new links by their length, but no node has a place; "
            "give the nodes' coordinates with --sites."
        )
    count = len(network.listed)
    return replace(network, listed=replace(network.listed, built=np.ones(count, dtype=bool)), all_pairs=True)


def cleared(network: Network) -> Network:
    """The network to design anew: all pairs where the nodes have places, else its own links, with none built."""
    if network.metric is not None and not np.isnan(network.metric.points).any():
        return replace(network, listed=ListedLinks.none(network.source), all_pairs=True)
    return replace(network, listed=replace(network.listed, built=np.zeros(len(network.listed), dtype=bool)))


def redundancy_of(today: Network, network: Network, *, share_nodes: bool) -> list[Requirement]:
    """Requirements on the network's nodes that give each pair as many paths as today's links do, highest first."""
    links = today.listed
    if not len(links):
        raise InputError(f"{today.source}: it lists no links to take the requirements from; give today's links.")
    position = ints([network.index(name, today.source) for name in today.nodes])
    most = int(np.bincount(np.hstack((links.tail, links.head))).max())
    survey = Survey(today, indices(len(links)), share_nodes=share_nodes)
    return [
        Requirement(requirement.paths, np.sort(position[requirement.members]))
        for requirement in lower_among(Requirement(most, indices(len(position))), survey)
    ]
