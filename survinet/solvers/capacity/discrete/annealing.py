"""Simulated annealing on modules and paths, again and again from the best plan."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from survinet.graph.arrays import Floats, Ints, Ragged, indices, ints, totals, zeros
from survinet.graph.heap import new_heap
from survinet.graph.rng import new_rng_state
from survinet.models.traffic.routing import Routing
from survinet.solvers.capacity.context import CapacityContext
from survinet.solvers.capacity.discrete.rerouting import Layout, Pieces, Work, anneal, lay_out
from survinet.solvers.capacity.discrete.staircases import Staircases

_LONGEST_PATH = 40
_MOST_ENTRIES = 60_000_000
_MOST_PIECES, _PIECES_PER_MODULE = 6, 6  # of one demand, and in the smallest module
_STAGES, _COOLING = 12, 0.75
_HEAT = 0.3  # at first and at most, in the mean cost of a link in use
_LONGER = 1.3
_HOPELESS, _MOST_MISSES = 0.015, 2  # it ends once its best is this far above the best plan, after so many runs in a row
_WORK = 300_000  # moves in a stage, times states and pieces


def runs(context: CapacityContext, rng: np.random.Generator) -> Iterator[None]:
    """A stage at a time. Each run starts with the best plan's modules, and is longer than the one before."""
    problem, router, halt = context.problem, context.router, context.clock.halt
    if context.incumbent.solution is None or problem.has_routes or router.usable.shape[1] > np.iinfo(np.int16).max:
        return
    demand, pieces = _pieces(context)
    stairs, width = pieces.stairs, 1 + min(len(problem.network.nodes), problem.demands.paths.max_hops or _LONGEST_PATH)
    shape = (*pieces.amount.shape, width)
    if np.prod(shape) > _MOST_ENTRIES or not np.diff(stairs.start).all():
        return
    size, links, moves = len(problem.network.nodes), len(context.top), _WORK / pieces.amount.size + 3
    misses, least = 0, np.inf
    while (best := context.incumbent.solution) is not None and not context.incumbent.is_gap_closed:
        owners = Ragged(stairs.start, zeros(0)).owners
        below = np.bincount(owners[stairs.capacity < best.added[owners]], minlength=links)
        step = np.minimum(stairs.start[:-1] + ints(below), stairs.start[1:] - 1)
        layout, saved = (
            Layout(np.zeros(shape, np.int16), np.zeros(router.usable.shape), step.copy()) for _ in range(2)
        )
        room = zeros(links), np.zeros(links), zeros(len(demand)), zeros(size), new_heap(size), new_rng_state(rng)
        work = Work(saved, np.zeros(shape[0], dtype=bool), *room)
        cost = lay_out(pieces, layout, work, halt)
        if cost == np.inf:
            return
        heat = _HEAT * 10 ** -rng.random() * context.incumbent.value / max(1, int(np.count_nonzero(best.added)))
        for stage in range(_STAGES):
            cost = anneal(pieces, layout, work, cost, context.incumbent.value, heat * _COOLING**stage, int(moves), halt)
            least = min(least, cost)
            if cost < context.incumbent.value or stage + 1 == _STAGES:
                router.adopt([_routing(demand, *one) for one in zip(pieces.amount, layout.paths, strict=True)])
                context.offer_routings(context.lower)
            context.clock.checkpoint()
            yield
        misses = misses + 1 if least > (1 + _HOPELESS) * context.incumbent.value else 0
        if misses == _MOST_MISSES:
            return
        moves *= _LONGER


def _pieces(context: CapacityContext) -> tuple[Ints, Pieces]:
    """Split the demands into unsplittable pieces. Returns each piece's demand, and the pieces."""
    problem, router = context.problem, context.router
    links, demands = problem.links, problem.demands
    smallest = np.inf if problem.modules is None else problem.modules.size.min(initial=np.inf)
    parts = ints(np.clip(np.ceil(_PIECES_PER_MODULE * demands.amount / smallest), 1, _MOST_PIECES))
    order = np.argsort(-demands.amount / parts, kind="stable")
    demand = np.repeat(order, parts[order])
    amounts = np.array([(problem.states.amounts(one.state) / parts)[demand] for one in router.states])
    return demand, Pieces(
        demands.source[demand],
        demands.target[demand],
        amounts,
        router.usable,
        links.existing,
        router.weight * router.usual_price,
        problem.states.channels.adjacency,
        links.tail,
        Staircases.of(context, context.incumbent.value),
        min(context.slack, float(amounts[amounts > 0].min(initial=np.inf)) / 2),
    )


def _routing(demand: Ints, amount: Floats, paths: NDArray[np.int16]) -> Routing:
    """Pieces of one demand on one path are added up."""
    used = np.flatnonzero(amount)
    is_link = indices(paths.shape[1] - 1)[::-1] < paths[used, :1]
    forward = np.where(is_link, paths[used, :0:-1], -1)
    marks = forward @ np.random.default_rng(0).integers(2**40, size=forward.shape[1])
    order = np.lexsort((marks, demand[used]))
    is_new = (np.diff(demand[used[order]], prepend=-1) != 0) | (np.diff(marks[order], prepend=0) != 0)
    firsts = order[is_new]
    links = Ragged.sized(paths[used[firsts], 0], forward[firsts][is_link[firsts]])
    return Routing(demand[used[firsts]], totals(np.cumsum(is_new) - 1, amount[used[order]], len(firsts)), links)
