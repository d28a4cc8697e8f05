"""A design in the making, on which heuristics switch links on and off, and can take their steps back."""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Ints, Ragged, incidence, ints, zeros
from survinet.graph.chance import Dice, new_dice
from survinet.graph.flows import SUPPLY, FlowGraph, flow_graph, set_open
from survinet.graph.jit import kernel, routine, view
from survinet.models.design.instance import Instance, Links

THE_SUPPLIES = -1
_SPARE_STEPS = 4096


class NeedTable(NamedTuple):
    """An instance's needs. ``members`` are sorted; ``turns`` are the same in the order in which they are served.

    ``lost`` lists the links that each need may not use.
    """

    paths: Ints
    root: Ints
    members: Ragged
    turns: Ints
    lost: Ragged
    least_degree: Ints


class Draft(NamedTuple):
    """``graph`` has the chosen links open. ``around`` lists each node's links, cheapest first.

    ``journal[1 : journal[0] + 1]`` are the links that were switched since the journal was last emptied.
    """

    needs: NeedTable
    links: Links
    around: Ragged
    chosen: Flags
    degree: Ints
    graph: FlowGraph
    journal: Ints
    dice: Dice


def unit_graph(instance: Instance, links: Links) -> FlowGraph:
    """A graph in which each link takes one path, with the supplies marked."""
    ones = np.ones(len(links.keys))
    graph = flow_graph(instance.node_count, links.tail, links.head, ones, ones, split=instance.splits_nodes)
    for need in instance.needs:
        if len(need.roots) > 1:
            graph.sink[need.roots] = SUPPLY
    return graph


def new_draft(instance: Instance, links: Links, rng: np.random.Generator) -> Draft:
    """A draft with all links chosen."""
    needs = instance.needs
    table = NeedTable(
        paths=ints([need.paths for need in needs]),
        root=ints([need.roots[0] if len(need.roots) == 1 else THE_SUPPLIES for need in needs]),
        members=Ragged.of([need.members for need in needs]),
        turns=Ragged.of([rng.permutation(need.members) for need in needs]).items,
        lost=Ragged.of(
            [np.flatnonzero(np.isin(links.keys, need.lost)) if len(need.lost) else need.lost for need in needs]
        ),
        least_degree=instance.least_degree,
    )
    order = np.argsort(links.cost, kind="stable")
    start, by_cost = incidence(instance.node_count, links.tail[order], links.head[order])
    return Draft(
        needs=table,
        links=links,
        around=Ragged(start, order[by_cost]),
        chosen=np.ones(len(order), dtype=bool),
        degree=np.diff(start),
        graph=unit_graph(instance, links),
        journal=zeros(8 * len(order) + _SPARE_STEPS),
        dice=new_dice(rng),
    )


@routine
def other_end(links: Links, link: int, node: int) -> int:
    return links.tail[link] + links.head[link] - node


@view
def links_at(draft: Draft, node: int) -> Ints:
    return draft.around.items[draft.around.start[node] : draft.around.start[node + 1]]


@routine
def flip(draft: Draft, link: int) -> None:
    """Switch a link without a note in the journal."""
    chosen = not draft.chosen[link]
    draft.chosen[link] = chosen
    draft.degree[draft.links.tail[link]] += 1 if chosen else -1
    draft.degree[draft.links.head[link]] += 1 if chosen else -1
    set_open(draft.graph, link, chosen)


@routine
def switch(draft: Draft, link: int) -> None:
    flip(draft, link)
    draft.journal[0] += 1
    draft.journal[draft.journal[0]] = link


@routine
def take_back(draft: Draft, steps: int) -> None:
    """Undo all but the journal's first so many steps."""
    while draft.journal[0] > steps:
        flip(draft, draft.journal[draft.journal[0]])
        draft.journal[0] -= 1


@kernel
def choose(draft: Draft, wanted: Flags) -> None:
    """Make these links and the kept ones the draft, and empty the journal."""
    for link in range(len(wanted)):
        if draft.chosen[link] != (wanted[link] or draft.links.kept[link]):
            flip(draft, link)
    draft.journal[0] = 0
