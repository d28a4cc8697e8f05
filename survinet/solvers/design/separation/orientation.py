"""A link is built once, so its directions add up to 1 at most. Few of these rows ever bind, so they come as cuts."""

from survinet.graph.arrays import Ragged
from survinet.models.design.formulations.rows import Rows
from survinet.models.tolerances import VIOLATION
from survinet.solvers.design.separation.point import Point


def separate(point: Point) -> list[Rows]:
    both_ways = point.columns.total(point.values) > 1.0 + VIOLATION
    return [Rows.not_all(Ragged.singles(point.columns.links.keys[both_ways]), 1.0)]
