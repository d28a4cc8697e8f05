"""A design in the making, on which heuristics switch links on and off, and can take their steps back."""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Ints, Ragged, incidence, ints, zeros
from survinet.graph.flows import SUPPLY, FlowGraph, flow_graph, set_open
from survinet.graph.jit import kernel, routine, view
from survinet.graph.rng import RngState, new_rng_state
from survinet.models.design.instance import Instance, Links

THE_SUPPLIES = -1
_SPARE_STEPS = 4096


class RequirementTable(NamedTuple):
    """An instance's requirements. ``members`` are sorted; ``turns`` are the same in the order in which they are served.

    ``lost`` lists the links that each requirement may not use.
    """

    paths: Ints
    root: Ints
    members: Ragged
    turns: Ints
    lost: Ragged
    least_degree: Ints


class WorkingSolution(NamedTuple):
    """``graph`` has the chosen links open. ``around`` lists each node's links, cheapest first.

    ``journal[1 : journal[0] + 1]`` are the links that were switched since the journal was last emptied.
    """

    requirements: RequirementTable
    links: Links
    around: Ragged
    chosen: Flags
    degree: Ints
    graph: FlowGraph
    journal: Ints
    rng: RngState


def unit_graph(instance: Instance, links: Links) -> FlowGraph:
    """A graph in which each link takes one path, with the supplies marked."""
    ones = np.ones(len(links.keys))
    graph = flow_graph(instance.node_count, links.tail, links.head, ones, ones, split=instance.splits_nodes)
    for requirement in instance.requirements:
        if len(requirement.roots) > 1:
            graph.sink[requirement.roots] = SUPPLY
    return graph


def new_working_solution(instance: Instance, links: Links, rng: np.random.Generator) -> WorkingSolution:
    """A solution with all links chosen."""
    requirements = instance.requirements
    table = RequirementTable(
        paths=ints([requirement.paths for requirement in requirements]),
        root=ints(
            [requirement.roots[0] if len(requirement.roots) == 1 else THE_SUPPLIES for requirement in requirements]
        ),
        members=Ragged.of([requirement.members for requirement in requirements]),
        turns=Ragged.of([rng.permutation(requirement.members) for requirement in requirements]).items,
        lost=Ragged.of(
            [
                np.flatnonzero(np.isin(links.keys, requirement.lost)) if len(requirement.lost) else requirement.lost
                for requirement in requirements
            ]
        ),
        least_degree=instance.least_degree,
    )
    order = np.argsort(links.cost, kind="stable")
    start, by_cost = incidence(instance.node_count, links.tail[order], links.head[order])
    return WorkingSolution(
        requirements=table,
        links=links,
        around=Ragged(start, order[by_cost]),
        chosen=np.ones(len(order), dtype=bool),
        degree=np.diff(start),
        graph=unit_graph(instance, links),
        journal=zeros(8 * len(order) + _SPARE_STEPS),
        rng=new_rng_state(rng),
    )


@routine
def other_end(links: Links, link: int, node: int) -> int:
    return links.tail[link] + links.head[link] - node


@view
def links_at(solution: WorkingSolution, node: int) -> Ints:
    return solution.around.items[solution.around.start[node] : solution.around.start[node + 1]]


@routine
def flip(solution: WorkingSolution, link: int) -> None:
    """Switch a link without a note in the journal."""
    chosen = not solution.chosen[link]
    solution.chosen[link] = chosen
    solution.degree[solution.links.tail[link]] += 1 if chosen else -1
    solution.degree[solution.links.head[link]] += 1 if chosen else -1
    set_open(solution.graph, link, chosen)


@routine
def switch(solution: WorkingSolution, link: int) -> None:
    flip(solution, link)
    solution.journal[0] += 1
    solution.journal[solution.journal[0]] = link


@routine
def take_back(solution: WorkingSolution, steps: int) -> None:
    """Undo all but the journal's first so many steps."""
    while solution.journal[0] > steps:
        flip(solution, solution.journal[solution.journal[0]])
        solution.journal[0] -= 1


@kernel
def choose(solution: WorkingSolution, wanted: Flags) -> None:
    """Make these links and the kept ones the solution, and empty the journal."""
    for link in range(len(wanted)):
        if solution.chosen[link] != (wanted[link] or solution.links.kept[link]):
            flip(solution, link)
    solution.journal[0] = 0
