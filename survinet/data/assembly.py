"""The last step of every reader: join the sites to the links, and fill in the costs that are distances."""

from dataclasses import replace

import numpy as np

from survinet.data.network import Network
from survinet.data.site_table import Sites, with_sites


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
    return replace(network, listed=replace(listed, cost=cost), all_pairs=network.all_pairs or not len(listed))
