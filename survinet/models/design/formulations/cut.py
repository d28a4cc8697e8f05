"""Which cuts describe an instance.

With x(e) = 1 for a built link, a member with k paths to its roots needs, by Menger's theorem,

    x(δ(S)) ≥ k                 for each set S that holds the member and no root, and
    x(δ(S) without Z) ≥ k − |Z|   for each set Z of other nodes, where paths are node-disjoint.

Where some nodes need only one path, these rows are weak: half of every link on a ring satisfies them. The model then
has a variable y for each direction, with x(e) = y(e→) + y(e←) ≤ 1. Every design can be oriented so that its bridges
point away from one root and every pair with k link-disjoint paths has ⌊k/2⌋ each way (Nash-Williams, "On Orientations,
Connectivity and Odd-Vertex-Pairings in Finite Graphs"). So

    y(into S) ≥ 1                          for the members tied to that root,
    y(into S), y(out of S) ≥ ⌊k/2⌋          for k ≥ 2, and
    y(out of S) ≥ 1                        for a demand with k ≥ 2, and S without supplies.

The last holds because the demand's two-link-connected piece has a supply, or two bridges that lead to one, and only
one of those can point inwards. Where these rows don't add up to x(δ(S)) ≥ k, that row stays as well.

Where every requirement for several paths has one root, a link has a third column, for lying on a ring, and the two arcs
stand for bridges alone. No bridge is on a path between nodes that have two link-disjoint paths, so

    rings(δ(S)) ≥ k                        for k ≥ 2, and
    y(into S) + rings(δ(S)) / 2 ≥ 1         for the members tied to the root,

since a set is entered by a bridge or crossed twice by a ring. This is stronger, and has no rings that differ only in
their direction. Here the members may also be tied to any of several roots, of which each component takes one.

Under the failure of a shared-risk link group (SRLG), the undirected rows hold with k − 1 and without its links.

Demands that may go unserved have the same rows, each as far as its demand is served. Where several need one path to the
same target, every design has an orientation in which an arc enters each of their sets, and in which one leaves it too
where the demand has two paths. The rules add rows of their own.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Ints, Ragged, indices, zeros
from survinet.models.design.formulations.rows import (
    CROSSING,
    ENTERING,
    LEAVING,
    RINGS_CROSSING,
    Columns,
    Rows,
    Shape,
    Width,
)
from survinet.models.design.instance import Instance, RootedRequirement
from survinet.models.design.links import Links
from survinet.models.design.requirements.demands import THE_SUPPLIES

_SMALL_TRUNK = 20  # with so many other requirements for each of its members, it is not worth a column for each arc


class Family(NamedTuple):
    """The rows of one shape, for all sets that hold a member and no root; with ``blocks``, the node cuts.

    The links that are ``lost`` to an SRLG don't count. With ``distinct``, roots may be blocked. Members that may go
    unserved have their positions among the ``demands``.
    """

    shape: Shape
    rhs: int
    members: Ints
    roots: Ints
    blocks: bool = False
    lost: Ints = zeros(0)
    distinct: bool = False
    demands: Ints | None = None

    @property
    def splits_nodes(self) -> bool:
        return self.blocks or self.distinct


@dataclass(frozen=True)
class Formulation:
    """With ``minimal``, rows may cut off designs that have a link to spare. ``prized`` are for the demands."""

    instance: Instance
    width: Width
    families: list[Family]
    minimal: bool
    prized: list[Family]

    @property
    def oriented(self) -> bool:
        return self.width > Width.LINKS

    @property
    def is_tree(self) -> bool:
        """Whether a minimal design is one tree, whose leaves are all terminals or demands."""
        families = self.families + self.prized
        is_one = len(self.families) <= 1 >= len(self.prized) and all(one.shape == ENTERING for one in families)
        return self.minimal and self.oriented and is_one and all(rule.keeps_trees for rule in self.instance.rules)

    def columns(self, links: Links) -> Columns:
        return Columns(self.instance.node_count, links, self.width)

    def choices(self, columns: Columns) -> Ragged:
        """What to branch on first: in a tree, the arcs into each optional node, which add up to 0 or 1."""
        if not self.is_tree:
            return Ragged.empty(0)
        heads = np.column_stack((columns.links.head, columns.links.tail)).ravel()
        arcs_into = Ragged.grouped(heads, indices(len(heads)), columns.node_count)
        return arcs_into.take(np.flatnonzero(~self.instance.is_end & (arcs_into.sizes > 0)))

    def moat_families(self) -> list[Family]:
        """Those that dual ascent suits."""
        return [
            family
            for family in self.families
            if not (family.splits_nodes or len(family.lost) or family.shape == LEAVING)
        ]

    def node_rows(self) -> Rows:
        """The rows of the sets with one node, each once."""
        strongest = {
            shape: np.zeros(self.instance.node_count) for shape in (CROSSING, RINGS_CROSSING, ENTERING, LEAVING)
        }
        for shape, rhs, members, roots, *_ in (one for one in self.families if not len(one.lost)):
            np.maximum.at(strongest[shape], members, rhs)
            if len(roots) == 1:
                np.maximum.at(strongest[shape.reversed], roots, rhs)
        strongest[CROSSING][strongest[CROSSING] <= strongest[ENTERING] + strongest[LEAVING]] = 0
        rows = [Rows.at_nodes(rhs[rhs > 0], shape, np.flatnonzero(rhs)) for shape, rhs in strongest.items()]
        for one in self.prized:
            if one.demands is not None and not (one.splits_nodes or len(one.lost)):
                rows.append(Rows.at_nodes(float(one.rhs), one.shape, one.members).unless_unserved(one.demands))
        return Rows.joined(rows)


def formulate(instance: Instance, widest: Width = Width.RINGS, *, minimal: bool = True) -> Formulation:
    """The model with the fewest columns that is as strong as the widest one allowed."""
    suits_rings = {len(one.roots) for one in instance.link_requirements if one.paths > 1} == {1}
    takes_any_roots = instance.is_plain and suits_rings and widest == Width.RINGS
    trees = [one for one in instance.link_requirements if one.paths == 1 and (len(one.roots) == 1 or takes_any_roots)]
    trunk = max(trees, key=lambda requirement: len(requirement.members), default=None) if widest > Width.LINKS else None
    if trunk and len(trunk.members) * _SMALL_TRUNK < len(instance.link_requirements):
        trunk = None
    width = Width.LINKS if trunk is None else widest if suits_rings else Width.ARCS
    root = _root_of_demands(instance, trunk) if widest > Width.LINKS else None
    width = width if root is None else Width.ARCS
    crossing = RINGS_CROSSING if width == Width.RINGS else CROSSING
    families = [
        Family(shape, rhs, requirement.members, requirement.roots)
        for requirement in instance.link_requirements
        for shape, rhs in (
            [(crossing, requirement.paths)]
            if width == Width.RINGS and requirement.paths > 1
            else _shapes(requirement, trunk)
        )
    ]
    families += [
        Family(crossing, *requirement[:3], lost=requirement.lost)
        for requirement in instance.under_srlgs(instance.link_requirements)
    ]
    if instance.splits_nodes:
        families += [
            Family(
                crossing, *requirement[:3], instance.node_disjoint, requirement.lost, bool(instance.rules.dual_homing)
            )
            for requirement in instance.requirements
            if requirement.paths > 1
        ]
    return Formulation(instance, width, families, minimal, _prized_families(instance, root))


def _root_of_demands(instance: Instance, trunk: RootedRequirement | None) -> int | None:
    """The target that links are oriented away from: the trunk's, or that of the most demands with one path."""
    targets, counts = np.unique(instance.demands.target[instance.demands.paths == 1], return_counts=True)
    if trunk is None:
        return int(targets[np.argmax(counts)]) if counts.max(initial=0) > 1 else None
    is_shared = THE_SUPPLIES in targets and instance.demands.supplies.tolist() == trunk.roots.tolist()
    return THE_SUPPLIES if is_shared else int(trunk.roots[0]) if trunk.roots[0] in targets else None


def _prized_families(instance: Instance, root: int | None) -> list[Family]:
    families, is_distinct = list[Family](), instance.rules.dual_homing is not None
    for requirement, own in instance.demands.groups():
        assert requirement.targets is not None
        intact = RootedRequirement(requirement.paths, requirement.members, requirement.targets)
        paths, at_risk = intact.paths, instance.under_srlgs([intact])
        shapes = [(CROSSING, paths)]
        if instance.demands.target[own[0]] == root:
            shapes = [(ENTERING, 1), *([(LEAVING, 1)] if paths > 1 else []), *shapes * (paths > 2)]
        families += [Family(shape, rhs, intact.members, intact.roots, demands=own) for shape, rhs in shapes]
        families += [Family(CROSSING, *one[:3], lost=one.lost, demands=own) for one in at_risk]
        if instance.splits_nodes:
            families += [
                Family(CROSSING, *one[:3], instance.node_disjoint, one.lost, is_distinct, own)
                for one in (intact, *at_risk)
                if one.paths > 1
            ]
    return families


def _arc_shapes(paths: int) -> list[tuple[Shape, int]]:
    """The rows on arcs, each with its right side, for two or more paths to one root."""
    return [(ENTERING, paths // 2), (LEAVING, paths // 2), *([(CROSSING, paths)] if paths % 2 else [])]


def _shapes(requirement: RootedRequirement, trunk: RootedRequirement | None) -> list[tuple[Shape, int]]:
    undirected = [(CROSSING, requirement.paths)]
    if requirement is trunk:
        return [(ENTERING, 1)]
    if trunk is None or requirement.paths == 1:
        return undirected
    if len(requirement.roots) == 1:
        return _arc_shapes(requirement.paths)
    entered = trunk.roots[0] in requirement.roots and np.isin(requirement.members, trunk.members).all()
    return [(LEAVING, 1), *([] if requirement.paths == 2 and entered else undirected)]
