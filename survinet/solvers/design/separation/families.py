"""The registry of cut families, in the order in which they are separated."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from survinet.models.design.formulations.cut import Formulation
from survinet.models.design.formulations.rows import Rows
from survinet.solvers.design.separation import blossoms, connectivity, dead_ends, orientation
from survinet.solvers.design.separation.point import Point


class When(Enum):
    """At which points a family is separated. The first two make up the formulation, and the last strengthens it."""

    ALWAYS = auto()
    NOTHING_FOUND_YET = auto()
    FRACTIONAL = auto()


class CutFamily(NamedTuple):
    """``applies`` says whether its inequalities are valid for a formulation, and of any use there."""

    name: str
    separate: Callable[[Point], list[Rows]]
    applies: Callable[[Formulation], bool]
    when: When


def _has_optional_nodes(formulation: Formulation) -> bool:
    return formulation.minimal and not formulation.instance.least_degree.all()


def _has_rings(formulation: Formulation) -> bool:
    return not formulation.is_tree and formulation.instance.most_paths > 1


FAMILIES = [
    CutFamily("connectivity", connectivity.separate_cuts, lambda _: True, When.ALWAYS),
    CutFamily("node cut", connectivity.separate_node_cuts, lambda _: True, When.NOTHING_FOUND_YET),
    CutFamily("orientation", orientation.separate, lambda formulation: formulation.oriented, When.ALWAYS),
    CutFamily("dead end", dead_ends.separate_dead_ends, _has_optional_nodes, When.FRACTIONAL),
    CutFamily("flow balance", dead_ends.separate_flow_balance, lambda one: one.is_tree, When.FRACTIONAL),
    CutFamily("blossom", blossoms.separate, _has_rings, When.FRACTIONAL),
]
