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
from survinet.models.tolerances import ROUNDING

_USES = ("built", "risk", "failure", "capacity")
_MOST_LINKS, _MOST_CONNECTIONS = 5_000, 1_000


@dataclass(frozen=True, eq=False, init=False)
class ProtectionProblem(Problem):
    """Give each connection a primary and a backup path, which may overlap.

    Exactly one event happens, with a probability in proportion to its weight: a link fails, with its ``failure``, or
    the links of a shared risk do, with their mean. Connections are then served in order: each takes its primary if that
    is intact and free, else its backup if that is, else it fails.

    - ``connections``, highest priority first: a file, or a list of (from, to), (from, to, max_failure) or mappings with
      the columns from, to, max_failure, primary, backup, bandwidth and avoid. A path that is given is fixed.
    - ``minimize``: ``"failure"``, the sum of the connections' probabilities of failing, or the ``"cost"`` of the
      links that any path uses. Only that uses candidates, where the network tells them from built links.
    - ``cut_level``: the largest cuts, of 1 to 4 links, that the paper's heuristics weigh links by.

    The public attributes are ``network``, ``description`` and ``notes``.

    >>> import networkx as nx, survinet as sn
    >>> result = sn.solve(ProtectionProblem(nx.cycle_graph("abcd"), [("a", "b", 0), ("c", "d")]))
    >>> [connection.failure for connection in result.connections]
    [0.0, 0.5]
    """

    kind = "protect"
    network: Network
    description: str
    notes: tuple[str, ...] = field(repr=False)
    minimize: Literal["failure", "cost"] = field(repr=False)
    cut_level: int = field(repr=False)
    links: LinkList = field(repr=False)
    connections: tuple[Connection, ...] = field(repr=False)
    risks: Mapping[str, Ints] = field(repr=False)
    event_probability: Floats = field(repr=False)
    cost: Floats = field(repr=False)
    capacity: Floats = field(repr=False)
    bandwidth: Floats = field(repr=False)

    def __init__(
        self,
        network: object,
        connections: object,
        *,
        minimize: Literal["failure", "cost"] = "failure",
        cut_level: int = 4,
        columns: ColumnChoices = None,
    ) -> None:
        if minimize not in ("failure", "cost"):
            raise InputError(f"minimize is {quoted(minimize)}; it must be 'failure' or 'cost'.")
        if cut_level not in (1, 2, 3, 4):
            raise InputError(f"cut_level is {cut_level!r}; it must be 1, 2, 3 or 4.")
        with headers_for(columns) as headers:
            network = as_network(network, headers)
            is_built_only = minimize != "cost"
            facts = account(network, _USES if is_built_only else (*_USES, *COSTS), built_only=is_built_only)
            network, waiting = _standing(network) if is_built_only else (network, ())
            check_size(network.source, "links", network.link_count, _MOST_LINKS)
            links = LinkList.of(network, directed=False)
            wanted = read_connections(connections, links, headers)
            check_size("connections", "connections", len(wanted), _MOST_CONNECTIONS)
        cost = network.costs(network.all_keys())
        if minimize == "cost":
            links.complete(cost, "cost", network.how_to_cost())
        capacity, bandwidth, notes = _room(links, wanted)
        self.__dict__.update(
            network=network,
            description=f"{counted(len(wanted), 'connection')}, least {minimize}",
            account=facts,
            notes=notes_of(network, facts, *waiting, *headers.take_notes(), *notes),
            minimize=minimize,
            cut_level=int(cut_level),
            links=links,
            connections=wanted,
            risks=network.risk_groups,
            event_probability=_probabilities(links),
            cost=cost,
            capacity=capacity * (1 + ROUNDING),  # so that 0.1 and 0.2 fit into 0.3
            bandwidth=bandwidth,
        )
        self._check_given_primaries()

    @property
    def probability(self) -> Floats:
        """That each link fails by itself."""
        return self.event_probability[: len(self.links)]

    @property
    def events(self) -> list[str]:
        """The links by their ids, and then the shared risks."""
        return [*self.links.ids, *(f"risk {name}" for name in self.risks)]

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


def _probabilities(links: LinkList) -> Floats:
    weights = link_values(links.network, "failure", np.nan)
    if np.isnan(weights).all():
        weights = np.ones(len(links))
    if not links.complete(weights, "failure", "give every link one, or none").any():
        raise InputError(f"{links.network.source}: failure is 0 for every link; one must be able to fail.")
    weights = np.append(weights, [weights[keys].mean() for keys in links.network.risk_groups.values()])
    return weights / weights.sum()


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
