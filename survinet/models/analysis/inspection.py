"""Where a network is weak as it stands."""

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from survinet.data.account import Facts, account, notes_of
from survinet.data.formats.stored import FORMAT
from survinet.data.network import Network
from survinet.display import Displayed
from survinet.graph.arrays import Ints, incidence, indices, zeros
from survinet.graph.spanning import components
from survinet.models.analysis.availability.answer import Availability, availability_of
from survinet.models.analysis.availability.question import NodePairs, Question, check_number
from survinet.models.analysis.availability.unreliability import Bounds
from survinet.models.analysis.subject import Subject
from survinet.models.design.requirements.connectivity import Requirement
from survinet.models.design.requirements.survey import Survey

_MOST_NAMED = 50


class WeakSpot(NamedTuple):
    """A bridge, with its ``link`` id and two ``ends``, or a cut node, with no link and itself as its one end.

    Its failure parts ``count`` nodes from the largest piece that is left. ``cut_off`` names up to 50 of them.
    """

    link: str | None
    ends: tuple[Hashable, ...]
    count: int  # type: ignore[assignment]
    cut_off: tuple[Hashable, ...]


class WeakRisk(NamedTuple):
    """A shared risk with the ids of its ``links``, whose failure leaves more ``components`` than there were.

    It parts ``count`` nodes from the largest piece that is left of their component. ``cut_off`` names up to 50 of them.
    """

    risk: str
    links: tuple[str, ...]
    components: int
    count: int  # type: ignore[assignment]
    cut_off: tuple[Hashable, ...]


@dataclass(frozen=True)
class Inspection(Displayed):
    """The connectivities are the fewest links, and the fewest nodes, whose failure splits the network.

    ``columns`` has the header that served as each column. ``availability`` is there where it was asked for.
    """

    network: Network = field(repr=False, compare=False)
    node_count: int
    link_count: int
    component_sizes: tuple[int, ...] = field(repr=False)
    link_connectivity: int
    node_connectivity: int
    weak_spots: tuple[WeakSpot, ...] = field(repr=False)
    understood: tuple[str, ...] = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    weak_risks: tuple[WeakRisk, ...] = field(default=(), repr=False)
    account: Facts = field(default=(), repr=False)
    availability: Availability | None = None

    @property
    def columns(self) -> dict[str, str]:
        return dict(self.network.provenance.columns)

    @property
    def components(self) -> int:
        return len(self.component_sizes)

    @property
    def bridges(self) -> tuple[WeakSpot, ...]:
        return tuple(spot for spot in self.weak_spots if spot.link is not None)

    @property
    def cut_nodes(self) -> tuple[Hashable, ...]:
        return tuple(spot.ends[0] for spot in self.weak_spots if spot.link is None)

    def to_rows(self) -> list[list[Any]]:
        """A table, header first: the links by their importance where there is an availability, else the weak spots."""
        if self.availability is None:
            return self.weak_rows()
        header = ["id", "from", "to", "unavailability", "importance", "lower", "upper", "minutes_per_year"]
        return [header, *([link[key] for key in header] for link in self.availability.to_dict()["importance"])]

    def weak_rows(self) -> list[list[Any]]:
        """The weak spots and the weak risks as a table, header first."""
        rows = [
            ["node", None, str(ends[0]), None, count] if link is None else ["link", link, *map(str, ends), count]
            for link, ends, count, _ in self.weak_spots
        ]
        risks = [["risk", one.risk, None, None, one.count] for one in self.weak_risks]
        return [["kind", "id", "from", "to", "cuts_off"], *rows, *risks]

    def to_dict(self) -> dict[str, Any]:
        header, *rows = self.weak_rows()
        spots = [
            dict(zip(header, row, strict=True)) | {"nodes": [str(node) for node in spot.cut_off]}
            for row, spot in zip(rows, self.weak_spots, strict=False)
        ]
        counts = ("node_count", "link_count", "components", "link_connectivity", "node_connectivity")
        return {
            "format": FORMAT,
            "problem": "inspect",
            **{name: getattr(self, name) for name in counts},
            "component_sizes": list(self.component_sizes),
            "bridges": [spot for spot in spots if spot["kind"] == "link"],
            "cut_nodes": [str(node) for node in self.cut_nodes],
            "weak_spots": spots,
            "weak_risks": [
                {
                    "risk": risk,
                    "links": list(links),
                    "components": pieces,
                    "cuts_off": count,
                    "nodes": list(map(str, nodes)),
                }
                for risk, links, pieces, count, nodes in self.weak_risks
            ],
            **({"availability": self.availability.to_dict()} if self.availability else {}),
            "columns": self.columns,
            "units": self.network.units,
            "understood": list(self.understood),
            "notes": list(self.notes),
        }


def inspect(
    network: object,
    *,
    availability: bool = False,
    unavailability: float | None = None,
    cuts_per_1000km: float | None = None,
    repair_hours: float | None = None,
    pairs: NodePairs | None = None,
    design: object = None,
    time_limit: float | None = None,
) -> Inspection:
    """Find the components, bridges, cut nodes and weak risks of a network's links, worst first. It needs no costs.

    Where the network tells built links from candidates, only the built ones count.

    Args:
        network: A network, a networkx graph, or the result of a design problem.
        availability: Also find the probability that the terminals are split, where links fail independently. Each of
            the next four arguments implies it.
        unavailability: That of each link that has none in a column of this name.
        cuts_per_1000km: For links that still have none, the cuts in a year on 1,000 km.
        repair_hours: How long each of those cuts lasts.
        pairs: A table of from and to, or pairs of nodes, that each get their own probability.
        design: The links to inspect, as :func:`check` takes them, in place of all that are built.
        time_limit: The seconds for which bounds that are not exact are tightened. By default that is 4, and up to 60
            while they are more than 1% apart.

    Returns:
        The weak spots, and the ``availability`` where it was asked for.

    Raises:
        InputError: An argument can't be used, or a link has no unavailability.

    >>> import networkx as nx
    >>> found = inspect(nx.lollipop_graph(3, 2))
    >>> found.cut_nodes, [bridge.cut_off for bridge in found.bridges]
    ((2, 3), [(3, 4), (4,)])
    >>> round(inspect(nx.cycle_graph(3), unavailability=0.1).availability.split.upper, 12)
    0.028
    """
    check_number("time_limit", time_limit, math.inf, "seconds, 0 or more")
    subject, asked = Subject.of(network, design), (unavailability, cuts_per_1000km, repair_hours, pairs)
    is_asked = availability or any(one is not None for one in asked)
    return inspect_subject(subject, Question.of(subject.network, *asked) if is_asked else None, time_limit)


def inspect_subject(
    subject: Subject,
    question: Question | None,
    time_limit: float | None,
    progress: Callable[[Bounds], object] | None = None,
) -> Inspection:
    given, network, notes = subject
    uses = ("built", "risk", *(("unavailability", "length", "length_unit", "role", "paths") if question else ()))
    facts = account(given, uses, built_only=len(network.listed) == given.listed.built.sum())
    forest = _Forest(network)
    spots = sorted(forest.weak_spots(), key=lambda spot: -spot.count)
    sizes = tuple(sorted((forest.size[root] for root in forest.roots), reverse=True))
    by_links = by_nodes = 0
    if len(sizes) == 1 and sizes[0] > 1:
        by_links = 1 if any(spot.link is not None for spot in spots) else _connectivity(network, share_nodes=True)
        by_nodes = 1 if spots else min(sizes[0] - 1, _connectivity(network, share_nodes=False))
    counts = len(network.nodes), len(network.listed), sizes, by_links, by_nodes
    notes = notes_of(given, facts, *notes, *(question.notes if question else ()))
    availability = availability_of(question, time_limit, progress) if question else None
    return Inspection(
        network, *counts, tuple(spots), network.understood, notes, _weak_risks(network), facts, availability
    )


def _weak_risks(network: Network) -> tuple[WeakRisk, ...]:
    size, links, found = len(network.nodes), network.listed, []
    before = components(size, links.tail, links.head) if network.risk_groups else zeros(0)
    for name, keys in network.risk_groups.items():
        after = components(size, np.delete(links.tail, keys), np.delete(links.head, keys))
        if (after[links.tail[keys]] != after[links.head[keys]]).any():
            pieces, first, sizes = np.unique(after, return_index=True, return_counts=True)
            order = np.argsort(-sizes, kind="stable")
            largest = pieces[order[np.unique(before[first[order]], return_index=True)[1]]]
            cut_off = np.flatnonzero(~np.isin(after, largest))
            named = tuple(network.nodes[node] for node in cut_off[:_MOST_NAMED].tolist())
            found.append(WeakRisk(name, tuple(map(network.link_id, keys.tolist())), len(pieces), len(cut_off), named))
    return tuple(sorted(found, key=lambda one: -one.count))


def _connectivity(network: Network, *, share_nodes: bool) -> int:
    links, nodes = network.listed, indices(len(network.nodes))
    fewest = int(np.bincount(np.hstack((links.tail, links.head))[np.tile(links.tail != links.head, 2)]).min())
    survey = Survey(network, indices(len(links)), share_nodes=share_nodes)
    while short := next(survey.shortfalls(Requirement(fewest, nodes), most=1), None):
        fewest = short.found
    return fewest


class _Forest:
    """A depth-first search. The nodes below a node are ``order[number : number + size]``."""

    def __init__(self, network: Network) -> None:
        self._network, count = network, len(network.nodes)
        self.order: list[int] = []
        self.roots: list[int] = []
        self.number, self.low, self.size = [-1] * count, [0] * count, [1] * count
        self.children: dict[int, list[tuple[int, int]]] = {}
        self._end_sums: Ints = network.listed.tail + network.listed.head
        self._around = incidence(count, network.listed.tail, network.listed.head)
        for node in range(count):
            if self.number[node] < 0:
                self.roots.append(node)
                self._search(node)

    def weak_spots(self) -> Iterator[WeakSpot]:
        network = self._network
        for root in self.roots:
            whole = self._below(root)
            for node in self.order[whole.start : whole.stop]:
                apart = [
                    (child, link) for child, link in self.children.get(node, ()) if self.low[child] >= self.number[node]
                ]
                for child, link in apart:
                    if self.low[child] > self.number[node]:
                        ends = network.nodes[network.listed.tail[link]], network.nodes[network.listed.head[link]]
                        yield self._spot(network.link_id(link), ends, whole, [self._below(child)], None)
                if len(apart) > (node == root):
                    yield self._spot(
                        None, (network.nodes[node],), whole, [self._below(child) for child, _ in apart], node
                    )

    def _spot(
        self, link: str | None, ends: tuple[Hashable, ...], whole: range, parts: list[range], lost: int | None
    ) -> WeakSpot:
        """The parts, and the rest of the whole without them and the lost node, are the pieces that are left."""
        gaps = sorted(
            [*parts, *([] if lost is None else [range(self.number[lost], self.number[lost] + 1)])],
            key=lambda r: r.start,
        )
        starts, stops = [whole.start, *(gap.stop for gap in gaps)], [*(gap.start for gap in gaps), whole.stop]
        pieces = [list(map(range, starts, stops)), *([part] for part in parts)]
        pieces.sort(key=lambda piece: -sum(map(len, piece)))
        spans = [span for piece in pieces[1:] for span in piece]
        named = [
            self._network.nodes[self.order[place]] for span in spans[: 2 * _MOST_NAMED] for place in span[:_MOST_NAMED]
        ]
        return WeakSpot(link, ends, sum(map(len, spans)), tuple(named[:_MOST_NAMED]))

    def _below(self, node: int) -> range:
        return range(self.number[node], self.number[node] + self.size[node])

    def _search(self, root: int) -> None:
        def enter(node: int, came_by: int) -> tuple[int, int, Iterator[int]]:
            self.number[node] = self.low[node] = len(self.order)
            self.order.append(node)
            return node, came_by, iter(self._around.row(node).tolist())

        path = [enter(root, -1)]
        while path:
            node, came_by, links = path[-1]
            for link in links:
                other = int(self._end_sums[link]) - node
                if self.number[other] < 0:
                    self.children.setdefault(node, []).append((other, link))
                    path.append(enter(other, link))
                    break
                if link != came_by:
                    self.low[node] = min(self.low[node], self.number[other])
            else:
                path.pop()
                for parent, _, _ in path[-1:]:
                    self.low[parent] = min(self.low[parent], self.low[node])
                    self.size[parent] += self.size[node]
