"""Runs of simulated annealing for a whole list of connections, from nothing, from the best paths or from a hint."""

from collections.abc import Iterator

import numpy as np

from survinet.graph.arrays import Flags, Floats, indices, zeros
from survinet.graph.heap import new_heap
from survinet.graph.rng import new_rng_state
from survinet.models.protect.check import REFUSED, Paths
from survinet.models.protect.problem import ProtectionProblem
from survinet.solvers.protect.context import ProtectionContext
from survinet.solvers.protect.heuristics import moves
from survinet.solvers.protect.heuristics.loads import Routed, Setting, usual
from survinet.solvers.protect.heuristics.rerouting import Work

_GOALS = {"cost": moves.COST, "refused": moves.REFUSED, "failure": moves.FAILURE}
_HEAT = {"cost": 0.3, "refused": 0.25, "failure": 0.3}
"""At first: in the price of a usual link, the value of a usual connection, or the probability of a usual event."""
_MOVES = {"cost": 600, "refused": 2_000, "failure": 8_000}
"""In a stage of the first run, times the root of the connections."""
_PATIENCE = 40  # steps of a repair with no progress, and one more for every two connections
_STAGES, _COOLING, _LONGER = 10, 0.75, 1.4
_MOST_LOADS, _LONGEST_PATH = 4_000_000, 400
_STARTS = 6  # from each hint
_OFF_THE_HINT, _TOLL_RANGE = 10.0, 30.0
"""The least toll of a usual link that the hint lacks, and up to so many times that."""
_NO_FAILURE_OVERLOAD_WEIGHT = 3.0  # the weight of an overload with no failure, in that of all events

_Start = tuple[moves.AnnealingState, float]


def suits(problem: ProtectionProblem) -> bool:
    return len(problem.links) * len(problem.failures) <= _MOST_LOADS


class Annealing:
    def __init__(self, context: ProtectionContext, core: int) -> None:
        self._context, problem = context, context.problem
        self._rng, self._setting = np.random.default_rng([int(context.settings.seed), core]), Setting.of(problem)
        self._given = [(one.primary or (), one.backup or ()) for one in problem.connections]
        self._tried: dict[str, Flags] = {}
        self._hint: Flags | None = None
        scales = {"cost": usual(problem.cost), "refused": usual(self._setting.wanted.value)}
        self._usual = scales.get(problem.minimize, usual(problem.event_probability))
        self._unit = self._usual if problem.minimize == "cost" else 1.0

    def runs(self) -> Iterator[None]:
        """A whole run at a time, each longer than the last."""
        context, problem, incumbent = self._context, self._context.problem, self._context.incumbent
        count, before = _MOVES[problem.minimize] / len(problem.connections) ** 0.5, -np.inf
        while not incumbent.is_gap_closed:
            search, value = self._started(is_stuck=incumbent.value == before)
            before = incumbent.value
            heat = _HEAT[problem.minimize] * self._rng.uniform(0.3, 1.0) * self._usual / self._unit
            for stage in range(_STAGES if value < np.inf else 0):
                self._offer(search, value)
                if incumbent.is_gap_closed:
                    return
                search.chance[:] = (1.02 - context.doubted) * ~context.is_hopeless
                value = moves.advance(search, int(count) + 1, heat * _COOLING**stage, incumbent.value / self._unit)
                if context.clock.halt[0] or self._new_hint():
                    break
            self._offer(search, value)
            context.clock.checkpoint()
            count *= _LONGER if value < np.inf else 1.0
            yield

    def _offer(self, search: moves.AnnealingState, value: float) -> None:
        if value * self._unit < self._context.incumbent.value:
            self._context.offer(self._paths(search))

    def _new_hint(self) -> str | None:
        """The cheapest that has not been tried, if it is cheaper than the best paths."""
        context = self._context
        hints = context.hints.copy().items()
        new = [(context.problem.cost @ hint, name) for name, hint in hints if hint is not self._tried.get(name)]
        return min(new)[1] if new and min(new)[0] < context.incumbent.value else None

    def _started(self, *, is_stuck: bool) -> _Start:
        """From a new hint, from the best paths or, every other time that those have led nowhere, from the last hint."""
        best, name = self._context.incumbent.solution, self._new_hint()
        if best is None:
            return self._on_paths(self._given, is_fresh=True)
        if name is not None:
            self._hint = self._tried[name] = self._context.hints[name]
        elif self._hint is None or not is_stuck or self._rng.random() < 0.5:
            return self._on_paths(best, is_fresh=False)
        return min(self._starts_on(self._hint), key=lambda start: start[1])

    def _starts_on(self, hint: Flags) -> Iterator[_Start]:
        """Each connection first gets a disjoint pair on the hint, which rerouting one path at a time may not find."""
        context, pairs = self._context, list(self._given)
        for place, one in enumerate(context.problem.connections):
            context.clock.checkpoint()
            if not any(pairs[place]):
                pairs[place] = context.routes.disjoint_pair(*one[:2], hint & context.for_primary(place)) or ((), ())
        for _ in range(_STARTS):
            toll = _OFF_THE_HINT * _TOLL_RANGE ** self._rng.random() * self._setting.price * ~hint
            search, value = self._on_paths(pairs, is_fresh=True, toll=toll)
            self._offer(search, value)
            yield search, value
            if context.clock.halt[0] or context.incumbent.value <= context.problem.cost @ hint:
                return

    def _on_paths(self, paths: Paths, *, is_fresh: bool, toll: Floats | float = 0.0) -> _Start:
        """Where it ``is_fresh``, each connection takes better ones if it finds any."""
        search = self._blank(max(len(route) for pair in paths for route in pair))
        for place, pair in enumerate(paths):
            is_refused = pair == REFUSED and not is_fresh
            search.order[place] = -1 if is_refused else place
            for side, route in enumerate(self._given[place] if is_refused else pair):
                search.routed.paths[place, side, : len(route) + 1] = len(route), *route[::-1]
        search.work.toll[:] = toll
        self._rng.shuffle(search.order)
        value = moves.advance(search, 0, float(is_fresh), np.inf)
        if search.goal == moves.FAILURE:
            search.first_weight[:-1] = self._setting.probability[:-1] / self._usual
            search.work.weight[:] = search.first_weight
        return search, value

    def _blank(self, longest: int) -> moves.AnnealingState:
        """With room for paths of so many links at least."""
        problem, setting = self._context.problem, self._setting
        count, links = len(problem.connections), len(problem.links)
        events, size = len(setting.node), len(problem.network.nodes)
        known = [len(route) for pair in self._given for route in pair]
        width = 1 + max(min(size, _LONGEST_PATH), longest, *known)

        def routed() -> Routed:
            return Routed(
                paths=np.zeros((count, 2, width), np.int16),
                is_on=np.zeros(count, dtype=bool),
                loads=np.zeros((links, events)),
                peak=np.zeros(links),
                users=zeros(links),
                failure=np.zeros(count),
                breaks=np.zeros(count, dtype=bool),
            )

        is_failure = problem.minimize == "failure"
        weight = np.append(
            (setting.probability[:-1] > 0) * float(not is_failure),
            _NO_FAILURE_OVERLOAD_WEIGHT * (events if is_failure else 1.0),
        )
        price = np.array([1.0 if is_failure else 0.05]) / usual(problem.event_probability)
        work = Work(
            weight=np.tile(weight, (links, 1)),
            toll=np.zeros(links),
            failure_price=price,
            hits=np.zeros((2, events), dtype=bool),
            tried=np.zeros((2, width), np.int16),
            costs=np.zeros((3, links)),
            listed=zeros(events),
            via=zeros(size),
            heap=new_heap(size),
            rng=new_rng_state(self._rng),
        )
        return moves.AnnealingState(
            goal=_GOALS[problem.minimize],
            setting=setting,
            routed=routed(),
            saved=routed(),
            work=work,
            first_weight=weight,
            chance=np.ones(count),
            order=indices(count),
            held=np.zeros(links),
            failures=np.zeros(count),
            patience=_PATIENCE + count // 2,
            halt=self._context.clock.halt,
        )

    def _paths(self, search: moves.AnnealingState) -> Paths:
        return [
            (tuple(primary[primary[0] : 0 : -1]), tuple(backup[backup[0] : 0 : -1])) if is_on else REFUSED
            for (primary, backup), is_on in zip(search.routed.paths.tolist(), search.routed.is_on.tolist(), strict=True)
        ]
