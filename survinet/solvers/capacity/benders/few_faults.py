"""Plans and bounds from problems with far fewer faults, where a round over all of them takes seconds.

Capacities that survive several faults at once survive each of them. So faults whose detours keep apart are merged,
and each plan of that problem is a plan. The groups are then halved, again and again, and each level starts from the
routings and multipliers of the one before. The problem with only the costliest faults is a relaxation.
"""

import logging
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from survinet.errors import InfeasibleError
from survinet.graph.arrays import Floats, Ints, Ragged, indices, ints, zeros
from survinet.models.capacity.plan import CapacityPlan
from survinet.models.failures import Cause, Failures
from survinet.models.traffic.routing import Routing
from survinet.solvers.capacity.benders.master import LinearMaster
from survinet.solvers.capacity.benders.multipliers import Multipliers
from survinet.solvers.capacity.context import CapacityContext
from survinet.solvers.incumbent import Incumbent

_FIRST_GROUPS, _LEAST_GROUP = 40, 2.5  # a level is worth its while if a group has so many faults, on average
_SMALLEST = 400_000  # faults times demands
_FIRST_STIFFNESS, _LATER_STIFFNESS = 25.0, 10.0
_PLANS, _ROUNDS_OF_A_PLAN = 8, 5  # at each level
_BOUND_STIFFNESS, _ROUNDS_OF_A_BOUND = 40.0, 20  # over the number of faults
_BOUNDS = {_FIRST_GROUPS: (40, 3), 4 * _FIRST_GROUPS: (90, 6), 8 * _FIRST_GROUPS: (200, 7)}
"""After the levels with so many groups: how many faults a relaxation keeps, and how often its bound is taken."""
_EVENNESS = 1e-3  # the weight of a group's size, beside its overlap with a fault
_log = logging.getLogger(__name__)


class _Level(NamedTuple):
    """Each fault's ``group``, which is 0 for no fault; and a routing and multipliers for each table and group."""

    group: Ints
    routings: Sequence[Routing]
    multipliers: Floats

    def handed_down(self, context: CapacityContext, group: Ints) -> Floats:
        """Give a problem with these smaller groups its routings. Returns its share of the multipliers."""
        parent = zeros(len(context.problem.states.failures))
        parent[group] = self.group
        states = _states(context, parent, len(self.routings))[[one.state for one in context.router.states]]
        context.router.adopt([self.routings[state] for state in states])
        return self.multipliers[states] / np.bincount(states)[states, None]


def suits(context: CapacityContext) -> bool:
    """Each fault must take whole links and nothing else, and leave every demand to be carried."""
    states, failures = context.problem.states, context.problem.states.failures
    is_plain = not (failures.kept.any() or len(failures.nodes.items)) and states.dropped is None
    is_large = len(failures) * len(states.demands.amount) >= _SMALLEST
    return is_plain and is_large and len(failures) > _FIRST_GROUPS * _LEAST_GROUP


def approach(context: CapacityContext) -> Floats | None:
    """Returns multipliers to go on with, for the routings that it leaves with the router."""
    detours, level, count = _detours(context), None, _FIRST_GROUPS
    costliest = 1 + np.argsort(-(detours[1:] ** 2).sum(axis=1), kind="stable")
    with suppress(InfeasibleError):  # faults together may cut a demand off, or pass a link's limit
        while count * _LEAST_GROUP < len(detours) and not context.relaxed.is_gap_closed:
            level = _plan(context, _grouped(context, detours, costliest, level, count), level)
            level.handed_down(context, indices(len(detours)))  # which frees the first routings
            if count in _BOUNDS:
                kept, times = _BOUNDS[count]
                _bound(context, costliest[:kept], times)
            count *= 2
    return None if level is None else level.handed_down(context, indices(len(detours)))


def _detours(context: CapacityContext) -> Floats:
    """For each fault and link: what the first routings add there, or lose with it, weighted by its price."""
    router, states = context.router, context.problem.states
    needs, added = states.needs(router.loads, router.usable), np.zeros((len(states.failures), len(states.links)))
    failure, lost = ints([states.failure(one.state) for one in router.states]), states.failures.lost
    calm = needs[failure == 0].max(axis=0)
    np.maximum.at(added, failure, needs - calm)
    added[lost.owners, lost.items] = calm[lost.items]
    return added * np.sqrt(router.weight)


def _grouped(context: CapacityContext, detours: Floats, order: Ints, above: _Level | None, count: int) -> Ints:
    """Each fault in turn joins the group whose detours it meets least, of those within its group of the level above."""
    states, group = context.problem.states, zeros(len(detours))
    sums, is_up = np.zeros((count + 1, len(states.links))), np.ones((count + 1, len(states.links)), dtype=bool)
    for failure in order.tolist():
        options = 1 + indices(count) if above is None else 2 * above.group[failure] - indices(2)
        left = states.failures.residual(failure, len(states.links)) > 0
        overlap = sums[options] @ (detours[failure] + _EVENNESS * detours[failure].mean())
        ranked = options[np.argsort(overlap, kind="stable")]
        fitting = (
            one for one in ranked if above or states.demands.paths.exist(states.on_channels(is_up[one] & left)).all()
        )
        group[failure] = own = next(fitting, ranked[0])
        sums[own] += detours[failure]
        is_up[own] &= left
    return group


def _plan(context: CapacityContext, group: Ints, above: _Level | None) -> _Level:
    lost, incumbent = context.problem.states.failures.lost, Incumbent[CapacityPlan]()

    def pass_on(plan: CapacityPlan, value: float) -> None:
        states = _states(context, group, len(plan.routings))
        context.offer(plan._replace(routings=tuple(plan.routings[state] for state in states)))

    incumbent.on_solution = pass_on
    with _with_faults(context, Ragged.grouped(group[lost.owners] - 1, lost.items, group.max()), incumbent) as own:
        multipliers = Multipliers(own, above and above.handed_down(own, group))
        for _ in range(_PLANS):
            for _ in range(_ROUNDS_OF_A_PLAN):
                multipliers.advance(_LATER_STIFFNESS if above else _FIRST_STIFFNESS)
            multipliers.offer_plan()
        _log.info("faults in %d groups: a plan for %.9g", group.max(), incumbent.value)
        values = np.zeros((len(own.problem.states), multipliers.values.shape[1]))
        values[[one.state for one in own.router.states]] = multipliers.values
        return _Level(group, own.router.plan(multipliers.added).routings, values)


def _bound(context: CapacityContext, faults: Ints, times: int) -> None:
    incumbent = Incumbent[CapacityPlan]()
    incumbent.on_bound = lambda bound: context.prove(min(bound, incumbent.value))
    with _with_faults(context, context.problem.states.failures.lost.take(faults), incumbent) as own:
        multipliers = Multipliers(own)
        for _ in range(times):
            for _ in range(_ROUNDS_OF_A_BOUND):
                multipliers.advance(_BOUND_STIFFNESS / len(faults))
            master = LinearMaster(own)
            master.add(multipliers.cuts())
            master.solve()
        _log.info("the %d costliest faults: a bound of %.9g", len(faults), incumbent.bound)


@contextmanager
def _with_faults(
    context: CapacityContext, lost: Ragged, incumbent: Incumbent[CapacityPlan]
) -> Iterator[CapacityContext]:
    failures = Failures.joined(Failures.none(), Failures.of(Cause.LISTED, list(map(str, range(len(lost.sizes)))), lost))
    problem = context.problem.replaced(states=replace(context.problem.states, failures=failures))
    run = replace(context.run, clock=context.clock, incumbent=incumbent, details={})
    with closing(CapacityContext(problem, run)) as own:
        own.open()
        yield own


def _states(context: CapacityContext, group: Ints, count: int) -> Ints:
    """For each table and each of these groups, its place among ``count`` states."""
    return np.add.outer(np.arange(0, count, count // len(context.problem.demands.tables)), group).ravel()
