"""Simulated annealing on the rows' paths, in runs that grow longer."""

import math
from collections.abc import Callable

import numpy as np

from survinet.graph.arrays import Floats, indices, ints, totals, zeros
from survinet.graph.rng import new_rng_state
from survinet.models.capacity.formulations.path_columns import Column
from survinet.models.capacity.policies.paths import OnPaths, RowPaths
from survinet.solvers.cooling import Cooling
from survinet.solvers.policies.context import PolicyContext
from survinet.solvers.policies.paths.peaks import Peaks, Tariff
from survinet.solvers.policies.paths.rerouting import Climate, Guide, Layout, Room, anneal, lay_out
from survinet.solvers.policies.paths.walks import Rules, Walk

_MOVES_PER_ROW, _FEWEST_MOVES, _STAGES = 12, 1500, 40
_SMOOTHING = 0.04, 0.003  # of a link's load, at first and at last
_HEAT = 0.8, 0.01  # of a row's mean cost
_SOFTNESS = 1.0, 0.3
_SPARE_HOPS = 8
_GUIDANCE, _UNUSED = 0.9, 0.1  # the share of moves that the LP guides, and the weight of a column with no flow

Support = list[tuple[Column, float]]


class Annealing:
    """One core's search."""

    def __init__(
        self, context: PolicyContext, first: OnPaths, core: int, support: Callable[[], Support] = list
    ) -> None:
        """``support`` gives the columns that the LP has at present, with their flows."""
        self._support = support
        self._context, self._first, self._rules = context, first, Rules.of(first.rules)
        states, rng = context.problem.states, new_rng_state(context.settings.rng(f"paths {core}"))
        walk, failures = Walk.of(len(states.links.network.nodes)), len(states.failures)
        self._room = Room(walk, zeros(failures + 1), zeros(failures), np.zeros(len(states.channels)), rng)

    def run(self) -> None:
        context, incumbent, rows = self._context, self._context.incumbent, len(self._first.rules)
        cooling = Cooling(
            context.clock, context.settings, max(_MOVES_PER_ROW * rows, _FEWEST_MOVES), lambda: incumbent.value
        )
        for _ in cooling.runs():
            best = incumbent.solution.policy if incumbent.solution else None
            layout = self._layout(best if isinstance(best, OnPaths) else self._first)
            self._lay_out(layout, self._climate(layout, 0.0))
            seen: Support | None = None
            for progress, moves in cooling.stages(_STAGES, max(10 * rows, _FEWEST_MOVES)):
                if incumbent.is_gap_closed:
                    return
                if seen is not (seen := self._support()):
                    guide = self._guide(seen, layout.paths.shape[2])
                climate = self._climate(layout, progress)
                self._lay_out(layout, climate)
                anneal(self._rules, layout, climate, self._room, guide, moves, context.clock.halt)
                self._lay_out(layout, climate)
                context.offer(self._needs(layout), lambda own=layout: self._paths(own))  # type: ignore[misc]

    def _lay_out(self, layout: Layout, climate: Climate) -> None:
        """Add up the loads anew, since moves only track their changes."""
        layout.peaks.clear()
        lay_out(self._rules, layout, climate.tariff, self._room)

    def _guide(self, support: Support, width: int) -> Guide:
        amounts = self._first.rules.rows.amount
        fitting = sorted(one for one in support if max(len(one[0].working), len(one[0].backup)) < width)
        rows, paths = ints([column.row for column, _ in fitting]), np.zeros((len(fitting), 2, width), np.int32)
        for place, (column, _) in enumerate(fitting):
            for slot, route in enumerate(column[1:3]):
                paths[place, slot, : len(route) + 1] = len(route), *route
        weight = np.array([flow for _, flow in fitting]) / amounts[rows] + _UNUSED
        return Guide(
            np.searchsorted(rows, indices(len(amounts) + 1)), paths, weight / totals(rows, weight, len(amounts))[rows]
        )

    def _needs(self, layout: Layout) -> Floats:
        problem = self._context.problem
        asked = problem.states.by_link(layout.peaks.highest)
        return np.maximum(problem.periods.highest(asked) - problem.links.existing, 0.0)

    def _climate(self, layout: Layout, progress: float) -> Climate:
        context, amounts = self._context, self._first.rules.rows.amount
        smoothing, heat, softness = (
            first * (last / first) ** progress for first, last in (_SMOOTHING, _HEAT, _SOFTNESS)
        )
        loads = context.problem.states.by_link(layout.peaks.highest.max(axis=0))
        usual = float(loads.mean() or amounts.mean())
        cost = context.incumbent.value if context.incumbent.value < math.inf else float(loads @ context.prices.unit)
        ceilings, smoothing = context.problem.states.ceilings, smoothing * (loads + usual) / 2
        tariff = Tariff(context.prices, 1 / ceilings.normal, 1 / ceilings.under_fault, smoothing, softness)
        return Climate(tariff, heat * cost / len(amounts), _GUIDANCE)

    def _layout(self, start: OnPaths) -> Layout:
        """It has room for paths that are a good deal longer than these."""
        states, rules = self._context.problem.states, start.rules
        routes = [[one for one in (own.working, own.backup, *own.detours.values()) if one] for own in start.paths]
        hops = min(rules.max_hops, 2 * max((len(one) for own in routes for one in own), default=0) + _SPARE_HOPS)
        slots = 1 + (min(len(states.failures), hops * int(rules.hits.sizes.max())) if rules.is_unsplit else 1)
        paths, failure = (
            np.zeros((len(routes) + 1, slots, hops + 1), np.int32),
            np.zeros((len(routes) + 1, slots), np.int64),
        )
        for row, own in enumerate(routes):
            failure[row, 1 : 1 + len(start.paths[row].detours)] = list(start.paths[row].detours)
            for slot, route in enumerate(own):
                paths[row, slot, : len(route) + 1] = len(route), *route
        is_up = states.usables(np.arange(len(states.failures))).T > 0
        peaks = Peaks.of(len(states.demands.tables), len(states.links), is_up)
        return Layout(paths, failure, np.array([*map(len, routes), 0]), peaks)

    def _paths(self, layout: Layout) -> OnPaths:
        found = []
        for row, used in enumerate(layout.used[:-1].tolist()):
            working, *others = [tuple(path[1 : path[0] + 1]) for path in layout.paths[row, :used].tolist()] or [()]
            detours = dict(zip(layout.failure[row, 1:used].tolist(), others, strict=True))
            found.append(
                RowPaths(working, (), detours) if self._rules.is_unsplit else RowPaths(working, [*others, ()][0])
            )
        return OnPaths(self._first.rules, found)
