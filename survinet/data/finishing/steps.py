"""The order of the last steps."""

from dataclasses import replace

from survinet.data.finishing.doubts import with_doubts
from survinet.data.finishing.pricing import priced
from survinet.data.finishing.twins import with_twins
from survinet.data.network import Network
from survinet.data.options import ReadOptions


def finished(network: Network, options: ReadOptions) -> Network:
    network = replace(network, provenance=replace(network.provenance, options=options))
    return with_doubts(with_twins(priced(network)))
