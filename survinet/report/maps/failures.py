"""What each single failure does, worked out by the package's checks so that a page only has to show it.

A failure has the key ``link 3`` or ``node 7``, by position in the scene, and lines of text. It may also have sets of
nodes that are ``cut`` off or down to ``one`` path, the links' ``loads``, or the path that each connection is ``on``.
"""

import base64
from collections.abc import Iterator, Sequence

import numpy as np

from survinet.errors import counted, listing
from survinet.graph.arrays import Flags, indices
from survinet.models.analysis.what_if import standing
from survinet.models.design.requirements.connectivity import Requirement
from survinet.report.maps.scene import Scene

Failures = dict[str, dict[str, object]]

_MOST_WORK = 8_000_000
"""Failures times nodes. In a larger network only the first failures are worked out, which keeps the page small."""


def each_failure(scene: Scene, present: Flags) -> Iterator[tuple[str, int, Flags]]:
    """Each failure's key, the node that fails or -1, and the links that go."""
    tail, head = scene.ends
    links = indices(len(tail))
    yield from ((f"link {link}", -1, links == link) for link in np.flatnonzero(present).tolist())
    yield from ((f"node {node}", node, (tail == node) | (head == node)) for node in range(len(scene.node_kinds)))


def connectivity_failures(scene: Scene, requirements: Sequence[Requirement]) -> Failures:
    (tail, head), names = scene.ends, scene.network.nodes
    present = np.array([stroke.kind != "unused" for stroke in scene.strokes], dtype=bool)
    none_before, one_before = standing(len(names), tail[present], head[present], requirements)
    failures: Failures = {}
    for key, node, lost in each_failure(scene, present):
        if len(failures) * (len(names) + 50 * len(requirements)) > _MOST_WORK:
            break
        none, one = standing(len(names), tail[present & ~lost], head[present & ~lost], requirements)
        others = indices(len(names)) != node
        sets = {"cut": none & ~none_before & others, "one": one & ~one_before & others}
        lines = [
            f"{words} ({counted(int(nodes.sum()), 'node')}): {listing(names[at] for at in np.flatnonzero(nodes))}."
            for words, nodes in zip(("Cut off", "Down to one path"), sets.values(), strict=True)
            if nodes.any()
        ]
        lines = lines if sets["cut"].any() else ["Nobody is cut off.", *lines]
        failures[key] = {"lines": lines} | {name: _packed(nodes) for name, nodes in sets.items() if nodes.any()}
    return failures


def _packed(nodes: Flags) -> str:
    return base64.b64encode(np.packbits(nodes, bitorder="little").tobytes()).decode()
