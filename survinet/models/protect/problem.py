"""The statement of a protection problem."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from survinet.data.account import COSTS, account, notes_of
from survinet.data.limits import check_size
from survinet.data.network import Network
from survinet.data.reading import as_network
from survinet.data.tables.headers import ColumnChoices, headers_for
from survinet.errors import InputError, counted, quoted
from survinet.graph.arrays import Floats, Ints
from survinet.models.libraries import PyomoModel
from survinet.models.listed_links import LinkList, link_values
from survinet.models.problem import Problem
from survinet.models.protect.connections import Connection, Route, read_connections
from survinet.models.protect.events import Events
from survinet.models.tolerances import ROUNDING

_USES: tuple[str, ...] = ("built", "risk", "failure", "capacity")
_MOST_LINKS, _MOST_CONNECTIONS = 5_000, 5_000
Objective = Literal["failure", "cost", "refused"]


@dataclass(frozen=True, eq=False, init=False)
class ProtectionProblem(Problem):
    """Give each connection a primary and a backup path, which may overlap.

    Exactly one event happens, with a probability in proportion to its weight: a link fails, with its ``failure``, or
    the links of a shared risk do, with their mean. Connections are then served in order: each takes its primary if that
    is intact and free, else its backup if that is, else it fails.

    The public attributes are ``network``, ``description`` and ``notes``.

    Args:
        network: A :class:`Network`, or a networkx graph, which is copied.
        connections: Highest priority first. A file, or a list of (from, to), (from, to, max_failure) or mappings with
            the columns from, to, max_failure, primary, backup, bandwidth, avoid, max_length and value. A path that is
            given is fixed.
        minimize: ``"failure"``, the sum of the connections' probabilities of failing; the ``"cost"`` of the links that
            any path uses, which alone uses candidates too; or the value of the connections that are ``"refused"``.
        faults: With ``"nodes"`` each node is an event too, with the mean weight of all links.
        cut_level: The largest cuts, of 1 to 4 links, that the paper's heuristics weigh links by.
        columns: The header of each of those columns that has none of the usual ones.

    Raises:
        InputError: An argument or a file can't be used.

    >>> import networkx as nx, survinet as sn
    >>> result = sn.solve(ProtectionProblem(nx.cycle_graph("abcd"), [("a", "b", 0), ("c", "d")]))
    >>> [connection.failure for connection in result.connections]
    [0.0, 0.5]
    """

    kind = "protect"
    network: Network
    description: str
    notes: tuple[str, ...] = field(repr=False)
    minimize: Objective = field(repr=False)
    cut_level: int = field(repr=False)
    links: LinkList = field(repr=False)
    connections: tuple[Connection, ...] = field(repr=False)
    risks: Mapping[str, Ints] = field(repr=False)
    event_table: Events = field(repr=False)
    length: Floats = field(repr=False)
    cost: Floats = field(repr=False)
    capacity: Floats = field(repr=False)
    bandwidth: Floats = field(repr=False)

    def __init__(
        self,
        network: object,
        connections: object,
        *,
        minimize: Objective = "failure",
        faults: Literal["links", "nodes"] = "links",
        cut_level: int = 4,
        columns: ColumnChoices = None,
    ) -> None:
        if minimize not in ("failure", "cost", "refused"):
            raise InputError(f"minimize is {quoted(minimize)}; it must be 'failure', 'cost' or 'refused'.")
        if faults not in ("links", "nodes"):
            raise InputError(f"faults is {quoted(faults)}; it must be 'links', or 'nodes' for links and nodes.")
        if cut_level not in (1, 2, 3, 4):
            raise InputError(f"cut_level is {cut_level!r}; it must be 1, 2, 3 or 4.")
        with headers_for(columns) as headers:
            network = as_network(network, headers)
            is_built_only = minimize != "cost"
            whole, (network, waiting) = network, _standing(network) if is_built_only else (network, ())
            check_size(network.source, "links", network.link_count, _MOST_LINKS)
            links = LinkList.of(network, directed=False)
            wanted = read_connections(connections, links, headers, with_values=minimize == "refused")
            check_size("connections", "connections", len(wanted), _MOST_CONNECTIONS)
        cost, length = network.costs(network.all_keys()), _lengths(network)
        uses = _USES if is_built_only else (*_USES, *COSTS)
        if any(one.max_length is not None for one in wanted):
            links.complete(length, "length", "max_length needs one, from a column length, places or a cost")
            uses += (
                ("length", "length_unit") if network.listed.length is not None else ("cost",) * (network.metric is None)
            )
        facts = account(whole, uses, built_only=is_built_only)
        if minimize == "cost":
            links.complete(cost, "cost", network.how_to_cost())
        capacity, bandwidth, notes = _room(links, wanted)
        self.__dict__.update(
            network=network,
            description=f"{counted(len(wanted), 'connection')}, least {minimize}"
            + ", nodes fail too" * (faults == "nodes"),
            account=facts,
            notes=notes_of(network, facts, *waiting, *headers.take_notes(), *notes),
            minimize=minimize,
            cut_level=int(cut_level),
            links=links,
            connections=wanted,
            risks=network.risk_groups,
            event_table=Events.of(links, with_nodes=faults == "nodes"),
            length=length,
            cost=cost,
            capacity=capacity * (1 + ROUNDING),  # so that 0.1 and 0.2 fit into 0.3
            bandwidth=bandwidth,
        )
        if minimize != "refused":
            self._check_given_primaries()

    @property
    def event_probability(self) -> Floats:
        return self.event_table.probability

    @property
    def probability(self) -> Floats:
        """That each link fails by itself."""
        return self.event_probability[: len(self.links)]

    @property
    def events(self) -> list[str]:
        """The links by their ids, then the shared risks, and then the nodes where those can fail."""
        return self.event_table.names

    @property
    def is_exclusive(self) -> bool:
        """Whether every link takes any one connection, and no two."""
        smallest = np.sort(self.bandwidth)[:2]
        return bool(
            self.capacity.min() >= self.bandwidth.max() and (len(smallest) < 2 or self.capacity.max() < smallest.sum())
        )

    def with_first_primary(self, primary: Route | None) -> "ProtectionProblem":
        other = copy(self)
        other.__dict__["connections"] = (self.connections[0]._replace(primary=primary), *self.connections[1:])
        other._check_given_primaries()
        return other

    def _in_pyomo(self, *, complete: bool) -> PyomoModel:
        from survinet.models.protect.formulations.pyomo_model import FORMULATION  # Pyomo takes a second to load

        return FORMULATION.model_of(self, complete=complete)

    def _check_given_primaries(self) -> None:
        left = self.capacity.copy()
        for connection, bandwidth in zip(self.connections, self.bandwidth, strict=True):
            for link in connection.primary or ():
                left[link] -= bandwidth
                if left[link] < 0:
                    raise InputError(
                        f"{connection.place}: the primary does not fit on link {self.links.name(link)} beside the "
                        "primaries above it; all must fit at once, so change or clear one of them."
                    )


def _lengths(network: Network) -> Floats:
    """Each link's own, else the distance between its ends, else its cost. It may be NaN."""
    keys, listed = network.all_keys(), len(network.listed)
    lengths = np.full(len(keys), np.nan)
    if network.listed.length is not None:
        lengths[:listed] = network.listed.length
    lengths = np.where(np.isnan(lengths), network.distances(keys), lengths)
    lengths[:listed] = np.where(np.isnan(lengths[:listed]), network.listed.cost, lengths[:listed])
    return lengths


def _standing(network: Network) -> tuple[Network, tuple[str, ...]]:
    built = network.as_built()
    if len(network.listed) and not len(built.listed):
        raise InputError(f"{network.source}: no link is built; minimize cost, or take all links with --column built=.")
    waiting = counted(len(network.listed) - len(built.listed), "link")
    note = f"{network.source}: {waiting} not built, and so left out; --minimize cost uses candidates too."
    return built, (note,) * (built is not network)


def _room(links: LinkList, connections: tuple[Connection, ...]) -> tuple[Floats, Floats, list[str]]:
    """Capacities and bandwidths count only where both are given. Otherwise a link takes one connection."""
    alone = np.ones(len(links)), np.ones(len(connections))
    if connections[0].bandwidth is None:
        return *alone, []
    capacity = link_values(links.network, "capacity", np.nan)
    if np.isnan(capacity).all():
        return *alone, ["bandwidths are not used, since the links have no capacity: each takes one connection."]
    links.complete(capacity, "capacity", "give every link one, or none")
    return capacity, np.array([connection.bandwidth for connection in connections]), []
