"""Better designs from good ones: the problem on the links of a few designs is small enough to search."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Ints
from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.exact import attaching, branch_and_cut
from survinet.solvers.design.heuristics.builder import minimal
from survinet.solvers.design.heuristics.choice import at_incumbent, improver
from survinet.solvers.design.heuristics.joined import has_many_pairs, joined
from survinet.solvers.design.presolve.passes import presolved_part
from survinet.solvers.incumbent import Incumbent

_FIRST_PARENTS, _MOST_PARENTS = 3, 8
_KICKS = 0.3
_NOISE = 0.2
_WORK = 60_000
"""On fewer links than this, the best tree gets more kicks, in proportion."""
_ROUNDS, _NODES = 25, 20
_NEARLY_JOINED, _JOINED_PATIENCE = 1.05, 2.0
_PATIENCE, _MOST_REST = 0.3, 6.0
"""After so many seconds without a better design it pauses for as long as it works, and at most so many times that."""


def generations(context: DesignContext) -> Iterator[None]:
    """Improve the incumbent until its gap is closed, in short steps. More designs are combined while that fails."""
    incumbent, rng, count = context.incumbent, context.rng("recombination"), _FIRST_PARENTS
    while not incumbent.is_gap_closed:
        before, parents = incumbent.value, []
        if local := at_incumbent(improver, context, rng):
            effort = max(1.0, _WORK / len(local.links.keys)) if context.instance.is_tree else count
            context.offer(local.improve(local.kicks(_KICKS * effort)))
        for _ in range(count):
            yield
            context.clock.checkpoint()
            parents.append(_fresh_design(context, rng))
        if incumbent.solution is not None and (part := presolved_part(context, np.hstack((context.best, *parents)))):
            with suppress(SolverError):
                branch_and_cut.search(part, _ROUNDS, _NODES)
        count = count if incumbent.value < before else 2 + (count - 1) % (_MOST_PARENTS - 1)


def keep_recombining(context: DesignContext) -> None:
    """The longer it has found nothing, the more it rests, which leaves Python to the first core."""
    if has_many_pairs(context.instance) or attaching.applies(context.instance):
        _search_joined(context)
    clock, best = context.clock, context.incumbent.value
    improved = started = clock.counted
    for _ in generations(context):
        now = clock.counted
        if context.incumbent.value < best:
            best, improved = context.incumbent.value, now
        clock.sleep((now - started) * min(_MOST_REST, (now - improved) / _PATIENCE))
        started = clock.counted


def _search_joined(context: DesignContext) -> None:
    """With all ends joined the LP is far stronger, and so is a better guide. Its bound does not hold for the pairs."""
    own, best, clock = Incumbent[Ints](traits=context.incumbent.traits), context.incumbent, context.clock
    inner = replace(context, instance=joined(context.instance), incumbent=own, is_inner=True)
    if local := at_incumbent(improver, replace(inner, incumbent=best), context.rng("joined")):
        inner.offer(local.improve(0))
    if not own.value <= _NEARLY_JOINED * best.value < math.inf:
        return
    own.on_solution = lambda keys, value: context.offer(minimal(context, keys))
    started = clock.counted
    with suppress(SolverError):
        branch_and_cut.search(inner, nodes=0)
    value, improved = own.value, clock.counted
    for _ in generations(inner):
        if own.value < value:
            value, improved = own.value, clock.counted
        if own.bound >= best.value or clock.counted - improved > _JOINED_PATIENCE * (improved - started):
            return


def _fresh_design(context: DesignContext, rng: np.random.Generator) -> Ints:
    links = context.links_near_best
    local = improver(context.instance, links, rng, context.clock.halt)
    design = local.follow(rng.uniform(0.0, _NOISE, len(links.keys))) and local.improve(local.kicks(_KICKS))
    context.offer(design)
    return context.best if design is None else design.keys
