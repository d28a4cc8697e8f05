"""One site as the only supply."""

from dataclasses import replace

import numpy as np

from survinet.data.network import Network, Role
from survinet.models.design.requirements.connectivity import required_nodes


def rooted(network: Network, root: object) -> Network:
    """Every other site that had a requirement is a demand, other supplies too."""
    roles = np.full(len(network.nodes), Role.OPTIONAL, dtype=np.int64)
    roles[required_nodes(network)] = Role.DEMAND
    roles[network.index(root, "root")] = Role.SUPPLY
    return replace(network, roles=roles)
