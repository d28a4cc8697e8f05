"""The exact method: a first design, presolve, then the search that suits what is left."""

import itertools

from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.exact import attaching, branch_and_cut, dreyfus_wagner
from survinet.solvers.design.exact.racing import race
from survinet.solvers.design.exact.recombination import generations, keep_recombining
from survinet.solvers.design.heuristics.choice import at_incumbent, improver
from survinet.solvers.design.heuristics.start import build_quickly
from survinet.solvers.design.presolve.passes import presolved

_FEW_STEPS, _INNER_SHARE = 2e8, 0.15
"""Dynamic programming with no pruning goes first where it takes less than loading and running presolve. For an inner
problem that is loaded already."""
_MOST_SETS = 300
"""The master problem of a forest has a variable for each two terminal sets."""
_FOREST_KICKS = 2.0


def run(context: DesignContext) -> None:
    context = _prepared(context)
    if context.incumbent.is_gap_closed:
        return
    if context.instance.is_tree:
        from survinet.solvers.design.exact import steiner_tree  # loading takes longer than many solves

        steiner_tree.run(context)
    else:
        race(context, [attaching.search if attaching.applies(context.instance) else _search, keep_recombining])


def run_briefly(context: DesignContext, steps: int, rounds: int, nodes: int) -> None:
    """On one core: so many steps of recombination, then so many root rounds and tree nodes."""
    context = _prepared(context)
    for _ in itertools.islice(generations(context), steps):
        pass
    if not context.incumbent.is_gap_closed:
        _search(context, rounds, nodes)


def _prepared(context: DesignContext) -> DesignContext:
    build_quickly(context, attaching.bound_quickly)
    few = _FEW_STEPS * (_INNER_SHARE if context.is_inner else 1.0)
    if not context.incumbent.is_gap_closed and dreyfus_wagner.steps(context.instance) <= few:
        dreyfus_wagner.run(context)
    return presolved(context)


def _search(context: DesignContext, rounds: int | None = None, nodes: int | None = None) -> None:
    instance = context.instance
    if not (instance.is_forest and instance.sites is None and 1 < len(instance.requirements) <= _MOST_SETS):
        branch_and_cut.search(context, rounds, nodes)
        return
    if local := at_incumbent(improver, context, context.rng("forest")):
        context.offer(local.improve(local.kicks(_FOREST_KICKS)))
    if not context.incumbent.is_gap_closed:
        from survinet.solvers.design.forest.search import ForestSearch

        ForestSearch(context, run).run(rounds, nodes)
