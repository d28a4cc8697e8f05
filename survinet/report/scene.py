"""What a picture, a page or a map file shows of an answer: the same nodes, links and paths for all of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from survinet.data.network import Network, Role
from survinet.errors import InputError
from survinet.graph.arrays import Floats, Ints, indices, ints
from survinet.models.capacity.problem import CapacityProblem
from survinet.models.capacity.result import CapacityResult
from survinet.models.design.problem import DesignProblem
from survinet.models.design.result import DesignResult
from survinet.models.design.selection import select
from survinet.models.inspection import Inspection
from survinet.models.protect.problem import ProtectionProblem
from survinet.models.protect.result import ProtectionResult
from survinet.report.layout import positions

_MOST_UNUSED = 5_000

# Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes and shapes say the same again.
BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
PATH_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION)
LINK_COLOURS = {
    "unused": "#C8C8C8",
    "link": "#777777",
    "built": "#555555",
    "no capacity added": "#999999",
    "capacity added": BLUE,
    "new": BLUE,
    "bridge": VERMILION,
    "too few paths": VERMILION,
}
NODE_STYLES = {
    "optional": ("#FFFFFF", "o"),
    "node": ("#222222", "o"),
    "demand": (ORANGE, "o"),
    "supply": (GREEN, "s"),
    "cut node": (VERMILION, "D"),
}


class Stroke(NamedTuple):
    """A link by its key, its kind in the legend, its share of the greatest width, and what the answer says of it."""

    key: int
    kind: str
    width: float = 0.0
    values: Mapping[str, Any] = {}


class Trail(NamedTuple):
    """A connection's primary or backup, as nodes. ``number`` counts the connections from 0."""

    number: int
    kind: str
    label: str
    nodes: list[int]


@dataclass(frozen=True)
class Scene:
    network: Network
    node_kinds: list[str]
    strokes: list[Stroke]
    trails: list[Trail] = field(default_factory=list)
    widest: float | None = None
    directed: bool = False

    @cached_property
    def ends(self) -> tuple[Ints, Ints]:
        return self.network.ends(ints([stroke.key for stroke in self.strokes]))

    @cached_property
    def positions(self) -> Floats:
        return positions(self.network, *self.ends)


def scene_of(answer: object) -> Scene:
    match answer:
        case Inspection():
            return _inspection(answer)
        case DesignResult(posed=DesignProblem() as design):
            return _design(answer, design)
        case CapacityResult(posed=CapacityProblem() as capacity):
            return _capacity(answer, capacity)
        case ProtectionResult(posed=ProtectionProblem() as protection):
            return _protection(answer, protection)
    raise InputError(f"a {type(answer).__name__} has no network to show; give the result of solve or inspect.")


def _inspection(found: Inspection) -> Scene:
    network, bridges, cut = found.network, {spot.link: spot.count for spot in found.bridges}, set(found.cut_nodes)
    names = map(network.link_id, range(len(network.listed)))
    strokes = [
        Stroke(key, "bridge", values={"cuts_off": bridges[name]}) if name in bridges else Stroke(key, "link")
        for key, name in enumerate(names)
    ]
    return Scene(network, ["cut node" if node in cut else "node" for node in network.nodes], strokes)


def _design(result: DesignResult, problem: DesignProblem) -> Scene:
    network = problem.network
    keys = select(network, result.links) if result.links else network.kept
    weak = {link.id for violation in result.violations for link in violation.links}
    unused = np.setdiff1d(indices(len(network.listed)), keys)
    strokes = [
        Stroke(key, "too few paths" if network.link_id(key) in weak else "unused")
        for key in unused.tolist()
        if len(unused) <= _MOST_UNUSED or network.link_id(key) in weak
    ]
    for key, link in zip(keys.tolist(), network.named_links(keys), strict=True):
        kind = "too few paths" if link.id in weak else "built" if link.built else "new"
        strokes.append(Stroke(key, kind, values={"cost": link.cost, "built": link.built}))
    kinds = np.full(len(network.nodes), "optional", dtype=object)
    for need in problem.stated_needs:
        kinds[need.members] = kinds[need.members if need.targets is None else need.targets] = "node"
    kinds[network.with_role(Role.SUPPLY)], kinds[network.with_role(Role.DEMAND)] = "supply", "demand"
    kinds[[network.index(node, "a violation") for violation in result.violations for node in violation.nodes]] = (
        "cut node"
    )
    return Scene(network, kinds.tolist(), strokes)


def _capacity(result: CapacityResult, problem: CapacityProblem) -> Scene:
    keys = problem.network.all_keys().tolist()
    widest = max((link.capacity + link.added for link in result.links), default=0.0)
    strokes = [
        Stroke(
            key,
            "capacity added" if link.added else "no capacity added",
            (link.capacity + link.added) / (widest or 1.0),
            {"capacity": link.capacity, "added": link.added, "load": link.load, "fault": link.fault},
        )
        for key, link in zip(keys, result.links, strict=False)
    ]
    nodes = ["node"] * len(problem.network.nodes)
    strokes = strokes or [Stroke(key, "link") for key in keys]
    return Scene(problem.network, nodes, strokes, widest=widest or None, directed=problem.links.directed)


def _protection(result: ProtectionResult, problem: ProtectionProblem) -> Scene:
    network, trails = problem.network, []
    users: dict[str, dict[str, str]] = {}
    for number, one in enumerate(result.connections):
        for kind, path in (("primary", one.primary), ("backup", one.backup)):
            nodes = [network.index(node, "a path") for node in path.nodes]
            trails.append(Trail(number, kind, f"{number + 1}. {one.source} to {one.target}", nodes))
            for link in path.links:
                own = users.setdefault(link, {})
                own[f"{kind}_of"] = f"{own.get(f'{kind}_of', '')} {number + 1}".strip()
    strokes = [Stroke(key, "unused", values=users.get(network.link_id(key), {})) for key in network.all_keys().tolist()]
    ends = {end for one in problem.connections for end in one[:2]}
    return Scene(
        network, ["node" if node in ends else "optional" for node in range(len(network.nodes))], strokes, trails
    )
