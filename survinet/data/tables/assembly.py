"""The last step of every reader: join the sites to the links, and fill in the costs that are distances."""

from dataclasses import replace

import numpy as np

from survinet.data.network import Network
from survinet.data.tables.sites import Sites, with_sites
from survinet.errors import counted


def assembled(network: Network, sites: Sites | None) -> Network:
    """With sites and no links, every pair of sites is a candidate."""
    if sites is None:
        return network
    network = with_sites(network, sites)
    listed = network.listed
    if sites.coordinates is None or network.metric is None:
        return network
    cost, missing = listed.cost.copy(), np.isnan(listed.cost)
    cost[missing] = network.metric.between(listed.tail[missing], listed.head[missing])
    unplaced = np.isnan(network.metric.points[:, 0])
    cost[missing & (unplaced[listed.tail] | unplaced[listed.head])] = np.nan
    measured = int(np.count_nonzero(missing & ~np.isnan(cost)))
    words = (f"{counted(measured, 'link')} without a cost at their {network.metric.description}",) if measured else ()
    return replace(
        network,
        understood=network.understood + words,
        listed=replace(listed, cost=cost),
        all_pairs=network.all_pairs or not len(listed),
    )
