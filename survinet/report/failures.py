"""What each single failure does, worked out by the package's checks so that a page only has to show it.

A failure has the key ``link 3`` or ``node 7``, by position in the scene, and lines of text. It may also have sets of
nodes that are ``cut`` off or down to ``one`` path, the links' ``loads``, or the path that each connection is ``on``.
"""

import base64
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from survinet.errors import counted, listing
from survinet.graph.arrays import Flags, indices
from survinet.models.capacity.result import CapacityResult
from survinet.models.design.needs import Need
from survinet.models.design.result import DesignResult
from survinet.models.design.what_if import standing
from survinet.models.inspection import Inspection
from survinet.models.protect.check import serve
from survinet.models.protect.result import ProtectionResult
from survinet.models.result import Result
from survinet.report.scene import Scene
from survinet.report.wording import amount

Failures = dict[str, dict[str, Any]]

_MOST_WORK = 8_000_000
"""Failures times nodes. In a larger network only the first failures are worked out, which keeps the page small."""
_MOST_MOVES = 8


def failures_of(answer: Result | Inspection, scene: Scene) -> Failures:
    match answer:
        case Inspection():
            return _connectivity(scene, [Need(2, indices(answer.node_count))])
        case DesignResult() if answer.links:
            return _connectivity(scene, answer.posed.needs)
        case CapacityResult() if answer.has_routing:
            return _loads(answer, scene)
        case ProtectionResult() if answer.connections:
            return _connections(answer, scene)
    return {}


def _each_failure(scene: Scene, present: Flags) -> Iterator[tuple[str, int, Flags]]:
    """Each failure's key, the node that fails or -1, and the links that go."""
    tail, head = scene.ends
    links = indices(len(tail))
    yield from ((f"link {link}", -1, links == link) for link in np.flatnonzero(present).tolist())
    yield from ((f"node {node}", node, (tail == node) | (head == node)) for node in range(len(scene.node_kinds)))


def _connectivity(scene: Scene, needs: Sequence[Need]) -> Failures:
    (tail, head), names = scene.ends, scene.network.nodes
    present = np.array([stroke.kind != "unused" for stroke in scene.strokes], dtype=bool)
    none_before, one_before = standing(len(names), tail[present], head[present], needs)
    failures: Failures = {}
    for key, node, lost in _each_failure(scene, present):
        if len(failures) * (len(names) + 50 * len(needs)) > _MOST_WORK:
            break
        none, one = standing(len(names), tail[present & ~lost], head[present & ~lost], needs)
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


def _loads(result: CapacityResult, scene: Scene) -> Failures:
    faults, links, failures = result.posed.faults, result.posed.links, {}
    calm = result.loads()
    for state, name in enumerate(faults.names[1:], 1):
        loads, hit = result.loads(name), np.flatnonzero(faults.residual[state] != 1)
        moved = [link for link in np.argsort(calm - loads)[:_MOST_MOVES] if loads[link] > calm[link] * (1 + 1e-9)]
        lines = [f"All demands are carried {faults.labels[state]}."]
        lines += [
            f"{links.name(link)}: load {amount(float(f'{calm[link]:.5g}'))} → {amount(float(f'{loads[link]:.5g}'))}"
            for link in moved
        ]
        key = f"fault {name}"
        if faults.labels[state].endswith(f"of node {name}"):
            key = f"node {state - 1}"
        elif len(hit) == 1 and f"link {hit[0]}" not in failures:
            key = f"link {hit[0]}"
        failures[key] = {
            "lines": lines,
            "loads": (loads / (scene.widest or 1.0)).round(3).tolist(),
            "hit": hit.tolist(),
        }
    return failures


def _connections(result: ProtectionResult, scene: Scene) -> Failures:
    problem, failures = result.posed, {}
    position = {name: place for place, name in enumerate(problem.links.ids)}
    paths = [
        (tuple(position[link] for link in one.primary.links), tuple(position[link] for link in one.backup.links))
        for one in result.connections
    ]
    for key, _, lost in _each_failure(scene, np.ones(len(position), dtype=bool)):
        failed, on, lines = set(np.flatnonzero(lost).tolist()), [], []
        for trail, (primary, backup), taken in zip(
            scene.trails[::2], paths, serve(problem, paths, failed), strict=True
        ):
            on.append("primary" if taken == primary else "backup" if taken else "")
            if taken is None:
                down = failed & set(primary) and failed & set(backup)
                lines.append(f"{trail.label} is {'down' if down else 'preempted'}.")
            elif taken != primary:
                lines.append(f"{trail.label} switches to its backup.")
        failures[key] = {"lines": lines or ["Every connection stays on its primary."], "on": on}
    return failures
