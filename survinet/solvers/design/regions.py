"""Tear a region out of a design, and solve it again exactly while the rest stands.

The rest is shrunk: each of its pieces that lies more than two links from the region becomes one node. That, and
asking only for link-disjoint paths with no shared risks, can make the region's problem easier than the real one, so
the caller repairs what comes back.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from survinet.data.network import ListedLinks, Network
from survinet.data.table import Places
from survinet.errors import SolverError
from survinet.graph.arrays import Flags, Ints, indices, zeros
from survinet.graph.spanning import components
from survinet.models.design.instance import Instance
from survinet.models.design.needs import Need
from survinet.solvers.design import exact
from survinet.solvers.design.builder import Builder
from survinet.solvers.design.draft import Draft
from survinet.solvers.design.incumbent import Incumbent
from survinet.solvers.design.job import Job

_MARGIN = 2
_ROUNDS, _NODES = 40, 20


def resolved(job: Job, draft: Draft, chosen: Flags, centre: int, size: int) -> Flags:
    """The chosen links of the draft's candidates, with those among about ``size`` nodes round the centre replaced."""
    links, inside = draft.links, _region(draft, centre, size)
    free = inside[links.tail] & inside[links.head] & ~links.kept
    standing = np.flatnonzero(chosen & ~free)
    tail, head = links.tail[standing], links.head[standing]
    for _ in range(_MARGIN):
        near = inside[tail] | inside[head]
        inside[tail[near]] = inside[head[near]] = True
    far = ~inside[tail] & ~inside[head]
    label = components(len(inside), tail[far], head[far])

    taken = np.hstack((np.flatnonzero(free), standing[~far]))
    piece = _piece(job.instance, draft, label, taken, free[taken])
    if not piece.needs:
        return chosen
    start = np.flatnonzero(chosen[taken])
    small = replace(job, instance=piece, backbone=indices(len(taken)), start=start, incumbent=Incumbent(piece))
    if not small.incumbent.offer(Builder(piece, small.candidates, job.rng("region"), job.clock.halt).repair(start)):
        return chosen  # an earlier region left something for the caller to repair, or the time is up
    with suppress(SolverError):
        exact.search(small, _ROUNDS, _NODES)
    result = chosen & ~free
    result[taken[small.incumbent.keys]] = True
    return result


def _region(draft: Draft, centre: int, size: int) -> Flags:
    """The first nodes of a breadth-first search over the candidates."""
    inside, layer = np.zeros(len(draft.degree), dtype=bool), np.array([centre])
    while len(layer):
        inside[layer] = True
        size -= len(layer)
        near = draft.around.take(layer).items
        ends = np.unique((draft.links.tail[near], draft.links.head[near]))
        layer = ends[~inside[ends]][:size]
    return inside


def _piece(instance: Instance, draft: Draft, label: Ints, taken: Ints, free: Flags) -> Instance:
    """The instance on these links with the nodes of each label merged. Needs that lie wholly elsewhere are left out."""
    links = draft.links.take(taken)
    nodes, ends = np.unique(label[np.hstack((links.tail, links.head))], return_inverse=True)
    number = zeros(len(label)) - 1
    number[nodes] = indices(len(nodes))
    needs = []
    for paths, members, roots, _ in instance.link_needs:
        targets = np.setdiff1d(number[label[roots]], [-1])
        sources = np.setdiff1d(number[label[members]], [-1, *targets])
        if len(sources) and len(targets):
            needs.append(Need(paths, sources, targets))
    tail, head = ends.reshape(2, -1)
    listed = ListedLinks(tail, head, links.cost, Places("region", "link", taken.tolist()), ~free, np.zeros_like(free))
    return Instance(Network("region", tuple(nodes.tolist()), listed), needs, node_disjoint=False)
