"""Branch-and-cut for a design with a user's linear rules.

As in the exact method, a root LP prices all candidates, and the tree searches those with the lowest reduced costs. The
rules are rows of both. Heuristics know nothing of them, so what they build counts only once it has met them.
"""

import math
from typing import NamedTuple, cast

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Flags, Floats, Ragged, zeros
from survinet.models.design.cuts.pricing import paid_for
from survinet.models.design.cuts.rows import Rows
from survinet.models.design.instance import Links
from survinet.models.opened.pyomo_rules import PyomoRules
from survinet.models.tolerances import ROUNDING
from survinet.solvers import scip
from survinet.solvers.cuts import Cuts
from survinet.solvers.design.candidates import thinned
from survinet.solvers.design.oracle import Oracle
from survinet.solvers.design.relaxation import first_rows
from survinet.solvers.design.root import has_stalled
from survinet.solvers.design.ruled_columns import RuledColumns
from survinet.solvers.highs import LinearProgram
from survinet.solvers.opened.job import Job

_TOTAL, _ERROR, _STALE = 2.0**20, 1e-3, 32
_SPARE_NEIGHBOURS, _FIRST_CORE, _WIDER = 4, 7, 4
_TRIAL_NODES, _MOST_ROWS, _GUIDE_EVERY = 2000, 20, 25
_DUAL_TOLERANCE = 1e-7
_NO_LIMIT = 1e19


class _Root(NamedTuple):
    """A design that builds a link costs at least ``bound`` plus that link's ``reduced`` cost."""

    bound: float
    reduced: Floats
    rows: Rows


class _RestartError(Exception):
    """Ends a tree that is of no more use."""


def search(job: Job, plain: Floats | None) -> None:
    """``plain`` is a good design without the rules, which gives the scale and the first links."""
    _Search(job, plain).run()


class _Search:
    """It is also the tree's oracle."""

    def __init__(self, job: Job, plain: Floats | None) -> None:
        self._job, self._rules, self._oracle = job, cast(PyomoRules, job.rules), cast(Oracle, job.oracle)
        rules, links = self._rules, self._oracle.links
        self._links = links.take(links.kept | (rules.upper[self._oracle.places(links.keys)] >= 1))
        places = self._oracle.places(self._links.keys)
        self._cost, self._must = rules.cost[places], self._links.kept | (rules.lower[places] > 0)
        self._likely = self._must | (plain is not None and plain[places] > 0.5)
        self._rescale(float(np.abs(self._cost[self._likely]).sum() or np.abs(rules.cost).max(initial=0.0)) or 1.0)
        self._outside, self._calls = math.inf, 0

    def run(self) -> None:
        incumbent, instance = self._job.incumbent, self._oracle.instance
        root, most = self._solve_root(), _FIRST_CORE * instance.node_count * max(2, instance.most_paths) // 2
        incumbent.prove(root.bound)
        while not incumbent.is_settled:
            room = incumbent.target + self._error - root.bound
            order = np.argsort(np.where(self._must, -np.inf, root.reduced), kind="stable")
            wanted = int(np.sum(self._must | ~(root.reduced > room)))
            count = max(min(wanted, most), int(self._must.sum()), 1)
            self._outside = root.bound + root.reduced[order[count]] if count < wanted else incumbent.goal
            try:
                self._branch(
                    self._links.take(np.sort(order[:count])), root.rows, _TRIAL_NODES if count < wanted else -1
                )
                if count >= wanted:
                    return
                most *= _WIDER
            except _RestartError:
                if not incumbent.is_settled:
                    self._rescale(incumbent.value)

    def _rescale(self, size: float) -> None:
        self._size = self._at_least_rewards(size)
        self._factor = 2.0 ** round(math.log2(_TOTAL / self._size))
        self._error = _ERROR / self._factor + ROUNDING * self._size

    def _at_least_rewards(self, value: float) -> float:
        """Costs and rewards may cancel, so an objective near 0 says nothing of the size of its terms."""
        return max(abs(value), -float(self._rules.cost.min(initial=0.0)))

    def _model(self, links: Links) -> RuledColumns:
        return RuledColumns(self._rules, self._oracle, links, self._factor)

    def _solve_root(self) -> _Root:
        """Where the LP has no solution on the likely links, it gets more. The tree proves that there is none at all."""
        instance, links = self._oracle.instance, self._links
        neighbours, rows = instance.most_paths + _SPARE_NEIGHBOURS, None
        chosen = self._likely | np.isin(links.keys, thinned(instance, links, neighbours, self._cost))
        while True:
            model = self._model(links.take(chosen))
            rows = first_rows(self._oracle.formulation, model.columns) if rows is None else rows
            try:
                root = self._price(model, chosen, *self._cut(model, rows))
            except SolverError:
                if chosen.all():
                    return _Root(-math.inf, np.zeros(len(chosen)), rows)
                neighbours *= _WIDER
                chosen |= np.isin(links.keys, thinned(instance, links, neighbours, self._cost))
                continue
            entering = np.flatnonzero(~chosen & (root.reduced < -self._error / 1000))
            self._job.incumbent.prove(root.bound)
            if not len(entering) or self._job.incumbent.is_settled:
                return root._replace(reduced=np.maximum(root.reduced, 0.0))
            chosen[entering[np.argsort(root.reduced[entering])[: instance.node_count]]] = True
            rows = root.rows

    def _cut(self, model: RuledColumns, rows: Rows) -> tuple[Rows, Floats]:
        """Cutting planes. Returns the rows, and the duals of the rules followed by theirs."""
        program, history = LinearProgram(), list[float]()
        program.add_columns(model.cost, model.lower, model.upper, Ragged.empty(len(model.cost)), np.zeros(0))
        for cuts in (model.rule_rows(), model.cuts(rows)):
            program.add_rows(cuts.least, cuts.columns, cuts.values)
        while True:
            values, _, duals = program.solve(self._job.clock)
            history.append(float(model.cost @ values))
            more = self._oracle.separator.rows(model.columns, values[model.others :])
            if not more.size or has_stalled(history, history[-1] + 0.01 * _TOTAL):
                self._follow(model, values)
                return rows, np.maximum(duals, 0.0)
            cuts, rows = model.cuts(more), Rows.joined([rows, more])
            program.add_rows(cuts.least, cuts.columns, cuts.values)

    def _price(self, model: RuledColumns, chosen: Flags, rows: Rows, duals: Floats) -> _Root:
        """The bound of these duals over all links, as in cuts/pricing.py."""
        every, width = self._model(self._links), model.columns.width
        rules = every.rule_rows()
        on_rules, duals = np.split(duals, [len(rules)])
        rows, duals = rows.take(np.flatnonzero(duals)), duals[duals > 0]
        paid = paid_for(self._links, rows, duals, model.columns.node_count)[:, :width].copy()
        paid[chosen] = (duals @ model.cuts(rows).matrix(len(model.cost)))[model.others :].reshape(-1, width)
        reduced = every.cost - on_rules @ rules.matrix(len(every.cost)) - np.append(zeros(every.others), paid)
        ends = np.where(reduced > 0, every.lower, every.upper)
        ends[np.isinf(ends) & (np.abs(reduced) < _DUAL_TOLERANCE)] = 0.0
        terms = np.hstack((rules.least * on_rules, rows.least * duals, reduced * ends))
        bound = (math.fsum(terms) - ROUNDING * np.abs(terms).sum()) / self._factor + every.offset - self._error
        lowest = reduced[every.others :].reshape(-1, width).min(axis=1, initial=np.inf)
        return _Root(float(bound), lowest / self._factor, Rows.joined([self._oracle.formulation.node_rows(), rows]))

    def _branch(self, links: Links, rows: Rows, nodes: int) -> None:
        self._core = core = self._model(links)
        model = scip.Model(
            core.cost, core.lower, core.upper, core.whole, core.choices(), core.cuts(rows), core.rule_rows()
        )
        scip.search(model, self, self._job.clock, nodes)

    def limit(self) -> float:
        return min((self._job.incumbent.target + self._error - self._core.offset) * self._factor, _NO_LIMIT)

    def report(self, bound: float) -> None:
        incumbent = self._job.incumbent
        inside = math.inf if bound >= self.limit() else self._unscaled(bound) if bound > -_NO_LIMIT else -math.inf
        incumbent.prove(min(inside, self._outside, incumbent.goal))
        size = self._at_least_rewards(incumbent.value)
        if incumbent.is_settled or (0 < size < math.inf and not 1 / _STALE < size / self._size < _STALE):
            raise _RestartError

    def separate(self, values: Floats) -> Cuts:
        core, self._calls = self._core, self._calls + 1
        if self._calls % _GUIDE_EVERY == 0:
            self._follow(core, values)
        return core.cuts(self._oracle.separator.rows(core.columns, values[core.others :], most=_MOST_ROWS))

    def reject(self, values: Floats) -> Cuts:
        core, point = self._core, self._rules.tidied(self._core.point(values))
        rows = self._oracle.separator.rows(core.columns, values[core.others :], strengthen=False)
        if rows.size:
            return core.cuts(rows)
        solution = self._oracle.solution(point[: self._rules.decisions])
        if solution is None:
            raise AssertionError("a point that violates no cut is not a design")
        cuts = self._job.take(point, solution)
        if not len(cuts):  # the node is dropped, so its bound must stay in force
            self._outside = min(self._outside, self._unscaled(float(core.cost @ values)))
        return core.lowered(cuts)

    def _unscaled(self, bound: float) -> float:
        return bound / self._factor + self._core.offset - self._error

    def _follow(self, model: RuledColumns, values: Floats) -> None:
        decisions = model.point(values)[: self._rules.decisions]
        self._job.guess(self._oracle.repaired(decisions, model.columns.links))
