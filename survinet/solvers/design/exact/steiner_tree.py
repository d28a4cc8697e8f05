"""Steiner trees: dynamic programming where the terminals are few, in a race with branch-and-cut."""

from collections.abc import Iterator

import numpy as np

from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.exact import branch_and_cut
from survinet.solvers.design.exact.racing import race
from survinet.solvers.design.exact.recombination import generations, keep_recombining
from survinet.solvers.design.heuristics.builder import minimal
from survinet.solvers.design.steiner.graph import SteinerGraph, exactly_summable
from survinet.solvers.design.steiner.pruned_dp import MOST_TERMINALS, OutOfRoomError, PrunedProgram

_FIRST_WORK, _WORK_ALONE = 3e7, 1e10
"""What dynamic programming gets before anything else runs, and in all where it has no core of its own."""
_ROUNDS_ALONE, _NODES_ALONE = 60, 20
_PROGRAM_SHARE = 4
"""On the second core it gets this many times the time of the heuristics."""


def run(context: DesignContext) -> None:
    work = _dynamic_program(context)

    def program_until(context: DesignContext, most: float) -> None:
        for done in work:
            context.clock.checkpoint()
            if done > most:
                return

    def beside(context: DesignContext) -> None:
        clock, heuristics = context.clock, generations(context)
        due = clock.counted
        for _ in work:
            clock.checkpoint()
            if (now := clock.counted) > due:
                next(heuristics, None)
                due = clock.counted + _PROGRAM_SHARE * (clock.counted - now)
        for _ in heuristics:
            pass

    program_until(context, _FIRST_WORK)
    if context.settings.cores == 1 and _suits_dynamic_programming(context):
        branch_and_cut.search(context, _ROUNDS_ALONE, _NODES_ALONE)
        program_until(context, _WORK_ALONE)
    race(context, [branch_and_cut.search, beside, keep_recombining])


def _suits_dynamic_programming(context: DesignContext) -> bool:
    return 2 <= len(context.instance.requirements[0].members) < MOST_TERMINALS and context.instance.sites is None


def _dynamic_program(context: DesignContext) -> Iterator[int]:
    """Tells of its work so far, and at its end closes the gap if it can."""
    instance, incumbent = context.instance, context.incumbent
    if incumbent.is_gap_closed or not _suits_dynamic_programming(context):
        return
    links = instance.listed
    graph = SteinerGraph.on(instance, links._replace(cost=exactly_summable(links.cost, incumbent.value)))
    program = PrunedProgram(graph, lambda: incumbent.cutoff)
    try:
        for done in program.steps():
            if incumbent.is_gap_closed:
                return
            yield done
    except OutOfRoomError:
        context.log("dynamic programming: out of room")
        return
    context.log("dynamic programming: done")
    least = np.inf
    if program.tree is not None:
        least = float(graph.cost[program.tree].sum())
        context.offer(minimal(context, links.keys[program.tree]))
    incumbent.prove(min(least, incumbent.closing_bound))
