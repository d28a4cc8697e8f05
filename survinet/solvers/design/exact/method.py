"""The exact method: a first design, presolve, then the search that suits what is left."""

from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.exact import branch_and_cut, dreyfus_wagner, steiner_tree
from survinet.solvers.design.exact.racing import race
from survinet.solvers.design.exact.recombination import keep_recombining
from survinet.solvers.design.forest.search import ForestSearch
from survinet.solvers.design.heuristics.choice import improver_of_incumbent
from survinet.solvers.design.heuristics.start import build_quickly
from survinet.solvers.design.presolve.passes import presolved

_FEW_STEPS = 3e7
"""Dynamic programming with no pruning goes first where it takes no more."""
_MOST_SETS = 300
_FOREST_KICKS = 2.0


def run(context: DesignContext) -> None:
    build_quickly(context)
    if not context.incumbent.is_gap_closed and dreyfus_wagner.steps(context.instance) <= _FEW_STEPS:
        dreyfus_wagner.run(context)
    context = presolved(context)
    instance = context.instance
    if context.incumbent.is_gap_closed:
        return
    if instance.is_tree:
        steiner_tree.run(context)
    elif instance.is_forest and instance.sites is None and len(instance.requirements) <= _MOST_SETS:
        race(context, [_search_forests, keep_recombining])
    else:
        race(context, [branch_and_cut.search, keep_recombining])


def _search_forests(context: DesignContext) -> None:
    if local := improver_of_incumbent(context, context.rng("forest")):
        context.offer(local.improve(local.kicks(_FOREST_KICKS)))
    ForestSearch(context, run).run()
