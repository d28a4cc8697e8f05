"""The search tree: branch-and-cut on the links that reduced costs can't rule out."""

import math

import numpy as np

from survinet.graph.arrays import Floats, Ragged
from survinet.models.design.cuts.rows import Rows, Width
from survinet.models.design.cuts.separation import Separator
from survinet.solvers import scip
from survinet.solvers.cuts import Cuts
from survinet.solvers.design.job import Job
from survinet.solvers.design.local_search import LocalSearch
from survinet.solvers.design.relaxation import Relaxation
from survinet.solvers.design.scale import Scale

_MOST_ROWS = 200
"""In one round. More make the LP slower than they make it stronger."""
_OVERTIME = 0.5
"""A core that can't finish the proof is searched for this share of its rounds longer, for a better design."""
_GUIDE_EVERY, _KICKS = 25, 5
"""Local search starts from every so-manieth LP point, with so many kicks."""


class _SettledError(Exception):
    """Ends a search that is of no more use."""


class Core:
    """The problem on at most so many links, those with the lowest reduced costs.

    A design that uses any other column costs at least ``outside``, so the lower of that and the core's own bound holds
    for the whole problem.
    """

    def __init__(self, job: Job, relaxation: Relaxation, most: int, scale: Scale) -> None:
        self._job, self._relaxation = job, relaxation
        instance, incumbent = job.instance, job.incumbent
        self._scale = scale
        room = incumbent.target + self._scale.error - relaxation.prices(0.0, 1).bound
        prices = relaxation.prices(max(room, 0.0), most)
        lowest = prices.reduced.min(axis=1)
        threshold = max(0.0, min(prices.threshold, np.partition(lowest, most)[most] if len(lowest) > most else room))
        self._outside = incumbent.goal if threshold >= room else prices.bound + threshold - self._scale.error

        count = np.clip(np.sum(lowest <= threshold), 1, most)
        links = instance.links(prices.keys[np.argsort(lowest, kind="stable")[:count]])
        self._columns = relaxation.formulation.columns(links)
        order = np.argsort(prices.keys)
        reduced = prices.reduced[order[np.searchsorted(prices.keys, links.keys, sorter=order)]].ravel()
        lower = np.maximum(self._columns.lower, reduced < -threshold)
        self._free = (lower > 0) | ((reduced <= threshold) & (self._columns.cost <= incumbent.cost))
        self._lower = lower[self._free]
        self._separator = Separator(relaxation.formulation, job.rng("tree"))
        self._local = LocalSearch(instance, links, job.rng("tree designs"), job.clock.halt)
        self._calls, self._last_call = 0, math.inf

    def search(self, nodes: int | None) -> None:
        formulation, cost = self._relaxation.formulation, self._scale.costs(self._columns.cost[self._free])
        choices, rows = self._on_free(formulation.choices(self._columns)), self._cuts(self._relaxation.tight_rows())
        model = scip.Model(cost, self._lower, np.ones(len(cost)), True, choices, rows)
        try:
            scip.search(model, self, self._job.clock, nodes or -1, steepest=formulation.width == Width.RINGS)
        except _SettledError:
            return

    def limit(self) -> float:
        return self._scale.up(self._job.incumbent.target + self._scale.error)

    def report(self, bound: float) -> None:
        incumbent = self._job.incumbent
        inside = math.inf if bound >= self.limit() else self._scale.down(bound) - self._scale.error
        incumbent.prove(min(inside, self._outside, incumbent.goal))
        if inside >= self._outside:
            self._last_call = min(self._last_call, (1 + _OVERTIME) * self._calls + _GUIDE_EVERY)
        if incumbent.is_settled or self._scale.is_stale(incumbent) or self._calls > self._last_call:
            raise _SettledError

    def separate(self, values: Floats) -> Cuts:
        self._calls += 1
        values = self._point(values)
        if self._calls % _GUIDE_EVERY == 0:
            self._offer(self._columns.usage(values))
        return self._cuts(self._separator.rows(self._columns, values, most=_MOST_ROWS))

    def reject(self, values: Floats) -> Cuts:
        values = self._point(values)
        rows = self._separator.rows(self._columns, values, strengthen=False)
        if not rows.size:
            usage, links = self._columns.usage(values), self._columns.links
            if not self._offer(usage):
                self._job.clock.checkpoint()
                raise AssertionError("a point that violates no cut is not a design")
            new = links.keys[(usage > 0.5) & ~links.kept]
            rows = Rows.not_all(Ragged.of([new]), len(new) - 1.0)  # no design that has all these links is cheaper
        return self._cuts(rows)

    def _offer(self, usage: Floats) -> bool:
        design = self._local.follow(usage)
        if design is not None:
            self._job.incumbent.offer(design)
            self._job.incumbent.offer(self._local.improve(_KICKS))
        return design is not None

    def _point(self, values: Floats) -> Floats:
        point = np.zeros(len(self._free))
        point[self._free] = values
        return point

    def _on_free(self, lists: Ragged) -> Ragged:
        """Lists of columns, as lists of the solver's variables."""
        free = self._free[lists.items]
        sizes = np.bincount(lists.owners[free], minlength=len(lists.sizes))
        return Ragged.sized(sizes, np.cumsum(self._free)[lists.items[free]] - 1)

    def _cuts(self, rows: Rows) -> Cuts:
        columns, values = self._columns.matrix(rows)
        return Cuts(rows.least, self._on_free(columns), values[self._free[columns.items]])
