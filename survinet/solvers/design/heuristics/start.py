"""The first design, which every method starts from."""

from collections.abc import Callable

import numpy as np

from survinet.graph.arrays import Flags, zeros
from survinet.graph.spanning import spanning_forest
from survinet.models.design.instance import Instance
from survinet.models.design.links import Links
from survinet.solvers.design.candidates import harary_pairs
from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.heuristics.builder import Builder
from survinet.solvers.design.heuristics.choice import builder
from survinet.solvers.design.heuristics.joined import has_many_pairs, joined
from survinet.solvers.design.heuristics.prizes import PrizeSearch
from survinet.solvers.runtime.clock import Halted


def build_quickly(context: DesignContext, meanwhile: Callable[[DesignContext], None] = lambda context: None) -> None:
    """Give the incumbent a design, even if that runs a little past the limit. Under some rules none may be found.

    Many pairs take long to prune, so ``meanwhile`` is called as soon as they have any design.
    """
    instance, halt = context.instance, context.clock.abandon
    start = zeros(0) if context.start is None else context.start
    if len(ring := harary_pairs(instance)):
        links = instance.links(ring)
        context.offer(_first_builder(context, instance, links, halt).repair(ring))
        halt = halt if context.incumbent.solution is None else context.clock.halt
    if has_many_pairs(instance) and _has_no_free_link(links := context.candidates):
        _build_joined(context, links, halt, meanwhile)
        halt = halt if context.incumbent.solution is None else context.clock.halt
    tried = [instance.links(np.append(context.neighbour_keys, start))] if instance.rules.limits else []
    for links in (*tried, context.candidates):
        own = _first_builder(context, instance, links, halt)
        guesses = [] if context.start is None else [np.isin(links.keys, start)]
        is_spanning = instance.is_spanning and not instance.rules.limits
        forest = is_spanning and spanning_forest(instance.node_count, links.tail, links.head, links.cost)
        for guess in (*guesses, links.kept | forest):
            if (design := own.build(guess)) is None and halt[0]:
                raise Halted
            context.offer(design)
        if context.incumbent.solution is not None:
            return


def _build_joined(
    context: DesignContext, links: Links, halt: Flags, meanwhile: Callable[[DesignContext], None]
) -> None:
    def offer(design: Links | None) -> None:
        is_first = context.incumbent.solution is None
        if context.offer(design) and is_first:
            meanwhile(context)

    own = Builder(joined(context.instance), links, context.rng("first design"), halt)
    own.on_draft = offer
    offer(own.build(links.kept))


def _has_no_free_link(links: Links) -> bool:
    """A design with spare links may then be offered, since the same design without them is cheaper and replaces it."""
    return bool(links.cost[~links.kept].all())


def _first_builder(context: DesignContext, instance: Instance, links: Links, halt: Flags) -> Builder | PrizeSearch:
    own = builder(instance, links, context.rng("first design"), halt)
    if isinstance(own, Builder) and _has_no_free_link(links):
        own.on_draft = context.offer
    return own
