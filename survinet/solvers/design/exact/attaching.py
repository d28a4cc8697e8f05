"""Several terminal sets with mixed requirements, for which the undirected cut model is weak.

The oriented model applies to a set that needs one path once it is known to hang on a protected terminal (Magnanti and
Raghavan, "Strong Formulations for Network Design Problems with Connectivity Requirements"). So a first LP assumes that
of all sets. Its duals give a true bound, and show which sets no design worth finding leaves separate.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints
from survinet.models.design.instance import Instance
from survinet.models.design.requirements.connectivity import Requirement
from survinet.solvers.design.bounds.components import component_bounds, unprotected_sets
from survinet.solvers.design.bounds.early import bound_by_joined_ascent
from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.exact import branch_and_cut
from survinet.solvers.design.exact.milp import PlainMilp
from survinet.solvers.design.exact.relaxation import Relaxation
from survinet.solvers.design.exact.root import solve_root
from survinet.solvers.design.heuristics.joined import has_many_pairs, joined
from survinet.solvers.design.heuristics.start import build_quickly
from survinet.solvers.design.presolve.reduced import ReducedProblem
from survinet.solvers.incumbent import Incumbent
from survinet.solvers.runtime.clock import Halted

_FEWEST_SETS = 2  # with fewer that need one path, orientation gains less than the first LP costs
_RESTART = 0.3  # the search starts anew once a better design attaches this share of the sets that were left


def applies(instance: Instance) -> bool:
    return (
        instance.most_paths > 1
        and instance.is_plain
        and not (instance.is_one_piece or instance.sites or instance.network.risks)
        and all(len(one.roots) == 1 for one in instance.link_requirements)
        and (has_many_pairs(instance) or len(unprotected_sets(instance).sizes) >= _FEWEST_SETS)
    )


def bound_quickly(context: DesignContext) -> None:
    if applies(context.instance):
        bound_by_joined_ascent(context)


def search(context: DesignContext) -> None:
    if not context.is_assisted:
        branch_and_cut.polish(context, context.rng("attaching"))
    separate = bound_separate_sets(context)
    while not context.incumbent.is_gap_closed and _search_attached(context, separate):
        pass


def bound_separate_sets(context: DesignContext) -> Floats:
    """Prove a bound, and return one for each unprotected set on the designs in which it is separate."""
    instance, incumbent, whole = context.instance, context.incumbent, PlainMilp(context)
    separate = np.full(len(unprotected_sets(instance).sizes), -np.inf)
    guess = joined(instance) if has_many_pairs(instance) else _attached(instance, separate < 0)
    own = Incumbent[Ints](traits=incumbent.traits)
    own.offer(context.best, incumbent.value)  # no design for the guess, but its scale, and the end of the LP's use

    def prove(lp: Relaxation) -> None:
        found = component_bounds(instance, lp.formulation.width, *lp.priced_rows(), context.clock.checkpoint)
        incumbent.prove(found.bound)
        np.maximum(separate, found.separate, out=separate)
        if not (incumbent.is_gap_closed or (context.is_assisted and has_many_pairs(instance))):
            whole.follow(*lp.built())

    solve_root(PlainMilp(replace(context, instance=replace(guess, node_disjoint=False), incumbent=own)), prove)
    return separate


def _search_attached(context: DesignContext, separate: Floats) -> bool:
    """Returns whether it was ended so that it can start anew."""
    incumbent, links = context.incumbent, context.instance.listed
    is_attached = separate >= incumbent.closing_bound
    context.log("attaching: %d of %d terminal sets can't be separate", is_attached.sum(), len(separate))

    def is_outdated() -> bool:
        return bool(np.sum(separate[~is_attached] >= incumbent.closing_bound) > _RESTART * np.sum(~is_attached))

    with context.clock.phase(math.inf) as clock, suppress(Halted):
        problem = ReducedProblem(replace(context, clock=clock), links, links.cost)
        inner = problem.context(list(_attached(context.instance, is_attached).stated), links.kept)
        inner.incumbent.on_bound = lambda bound: clock.stop() if is_outdated() else None
        build_quickly(inner)
        branch_and_cut.search(inner)
    context.clock.checkpoint()
    return is_outdated()


def _attached(instance: Instance, sets: Flags) -> Instance:
    terminals = np.sort(unprotected_sets(instance).take(np.flatnonzero(sets)).items)
    more = [Requirement(1, terminals, np.flatnonzero(instance.least_degree > 1))] if len(terminals) else []
    return replace(instance, stated=[*instance.stated, *more])
