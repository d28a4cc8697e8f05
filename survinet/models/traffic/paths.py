"""The paths that demands may take: any, or those that are listed. Both give shortest paths, and a model of flows."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from survinet.errors import counted
from survinet.graph.arrays import Flags, Floats, Ints, Ragged, SparseMatrix, indices, totals, zeros
from survinet.graph.elimination import Hierarchy
from survinet.graph.hops import shortest_within
from survinet.graph.shortest import shortest_paths
from survinet.graph.spanning import components
from survinet.models.listed_links import LinkList

_MANY_NODES, _MANY_SOURCES = 80, 10  # from which sweeps over a hierarchy are quicker than Dijkstra's algorithm


class FlowModel(NamedTuple):
    """Flows f ≥ 0 carry the amounts d just when ``balance`` · f = ``supply`` · d. The links' loads are ``use`` · f."""

    balance: SparseMatrix
    supply: SparseMatrix
    use: SparseMatrix


@dataclass(frozen=True, eq=False)
class AllowedPaths(ABC):
    """Of the demands from each ``source`` to its ``target``, which are sorted by source. None has over ``max_hops``."""

    links: LinkList
    source: Ints
    target: Ints
    max_hops: int | None

    noun = "path"

    @abstractmethod
    def shortest(self, length: Floats, demands: Ints) -> tuple[Floats, Ragged]:
        """The distance and the links of each of these demands. A link of infinite length is missing."""

    def distances(self, length: Floats, demands: Ints) -> Floats:
        return self.shortest(length, demands)[0]

    @abstractmethod
    def flow_model(self) -> FlowModel: ...

    @property
    @abstractmethod
    def flow_count(self) -> int:
        """About the number of variables in that model."""

    def exist(self, is_up: Flags) -> Flags:
        """Whether each demand has a path on these links."""
        return np.isfinite(self.shortest(np.where(is_up, 1.0, np.inf), indices(len(self.source)))[0])

    @property
    def limit_in_words(self) -> str:
        return "" if self.max_hops is None else f" of at most {counted(self.max_hops, 'link')}"


class AnyPath(AllowedPaths):
    def shortest(self, length: Floats, demands: Ints) -> tuple[Floats, Ragged]:
        ends = self.source[demands], self.target[demands]
        if self.max_hops:
            return shortest_within(self.links.adjacency, length, *ends, self.max_hops)
        if hierarchy := self._hierarchy_for(demands):
            return hierarchy.shortest_paths(length, *ends)
        return shortest_paths(self.links.adjacency, length, *ends)

    def distances(self, length: Floats, demands: Ints) -> Floats:
        if not self.max_hops and (hierarchy := self._hierarchy_for(demands)):
            return hierarchy.distances(length, self.source[demands], self.target[demands])
        return super().distances(length, demands)

    def _hierarchy_for(self, demands: Ints) -> Hierarchy | None:
        is_large = len(self.links.network.nodes) >= _MANY_NODES
        return (
            self._hierarchy if is_large and np.count_nonzero(np.diff(self.source[demands])) >= _MANY_SOURCES else None
        )

    @cached_property
    def _hierarchy(self) -> Hierarchy | None:
        return Hierarchy.of(self.links.adjacency)

    def exist(self, is_up: Flags) -> Flags:
        if self.links.directed or self.max_hops:
            return super().exist(is_up)
        part = components(len(self.links.network.nodes), self.links.tail[is_up], self.links.head[is_up])
        return part[self.source] == part[self.target]

    @property
    def flow_count(self) -> int:
        return len(np.unique(self.source)) * len(self.links.arcs.link) * (self.max_hops or 1)

    def flow_model(self) -> FlowModel:
        """A flow for each source and arc. Under a limit on hops, each hop has its own copy of nodes and arcs."""
        from scipy import sparse

        (tail, head, link), size, last = self.links.arcs, len(self.links.network.nodes), 0
        use = _picks(link, len(self.links))
        if hops := self.max_hops:  # an arc with no link leads on to a node's next copy
            starts = size * indices(hops)[:, None]
            tail, head = ((starts + np.append(ends, indices(size))).ravel() for ends in (tail, head))
            use = sparse.hstack([use, sparse.csr_array((len(self.links), size))] * hops)
            head, last, size = head + size, size * hops, size * (hops + 1)
        sources, commodity = np.unique(self.source, return_inverse=True)
        # A source's own row follows from the others, and interior-point methods are better off without it.
        rows = np.setdiff1d(indices(size * len(sources)), indices(len(sources)) * size + sources)
        each = sparse.eye_array(len(sources))
        return FlowModel(
            sparse.kron(each, _picks(head, size) - _picks(tail, size), format="csr")[rows],
            _picks(commodity * size + last + self.target, size * len(sources))[rows],
            sparse.kron(np.ones((1, len(sources))), use, format="csr"),
        )


@dataclass(frozen=True, eq=False)
class ListedRoutes(AllowedPaths):
    """``routes`` has the links of each route from source to target, and ``owner`` its demand, in rising order."""

    routes: Ragged
    owner: Ints

    noun = "route"

    @cached_property
    def _layout(self) -> tuple[Ints, Ints]:
        return np.flatnonzero(np.diff(self.owner, prepend=-1)), self.routes.owners

    def shortest(self, length: Floats, demands: Ints) -> tuple[Floats, Ragged]:
        distance, best = np.full(len(self.source), np.inf), zeros(len(self.source))
        if not len(self.owner):
            return distance[demands], Ragged.empty(len(demands))
        first, route_of_step = self._layout
        lengths = totals(route_of_step, length[self.routes.items], len(self.owner))
        distance[self.owner[first]] = np.minimum.reduceat(lengths, first)
        places = np.where(lengths == distance[self.owner], indices(len(lengths)), len(lengths))
        best[self.owner[first]] = np.minimum.reduceat(places, first)
        return distance[demands], self.routes.take(best[demands])

    @property
    def flow_count(self) -> int:
        return len(self.owner)

    def flow_model(self) -> FlowModel:
        """A flow for each route."""
        count = len(self.source)
        use = _picks(self.routes.items, len(self.links)) @ _picks(self.routes.owners, len(self.owner)).T
        return FlowModel(_picks(self.owner, count), _picks(indices(count), count), use.tocsr())


def _picks(rows: Ints, height: int) -> SparseMatrix:
    """The matrix whose column j has a 1 in row ``rows[j]``."""
    from scipy import sparse

    return sparse.csr_array((np.ones(len(rows)), (rows, indices(len(rows)))), (height, len(rows)))
