"""One round of separation: the rows of all families that a point violates."""

import numpy as np

from survinet.graph.arrays import Floats, Ragged
from survinet.graph.flows import FlowGraph
from survinet.models.design.cuts.blossoms import violated_blossoms
from survinet.models.design.cuts.connectivity import support_graph, violated_cuts, without_lost_links
from survinet.models.design.cuts.dead_ends import dead_ends, unbalanced_nodes
from survinet.models.design.cuts.formulation import Formulation
from survinet.models.design.cuts.rows import Columns, Rows, Shape
from survinet.models.tolerances import INTEGRALITY, VIOLATION

_CREEP = 1e-3
"""Added to every variable in a first try, so that of many minimum cuts one with few links is found. Without it the
root takes many times the rounds on networks with optional nodes."""


class Separator:
    """Finds violated rows. Where it finds none for a point that builds whole links, those are a design."""

    def __init__(self, formulation: Formulation, rng: np.random.Generator) -> None:
        self._formulation, self._rng = formulation, rng
        self._optional = formulation.instance.least_degree == 0

    def rows(self, columns: Columns, values: Floats, *, strengthen: bool = True, most: int | None = None) -> Rows:
        """Up to ``most`` rows, deepest first. With ``strengthen``, also those that only cut off fractional points."""
        found = self._cuts(columns, values + _CREEP, blocks=False) if self._optional.any() else []
        found = found or self._cuts(columns, values, blocks=False) or self._cuts(columns, values, blocks=True)
        if columns.oriented:
            both_ways = columns.total(values) > 1.0 + VIOLATION
            found.append(Rows.not_all(Ragged.singles(columns.links.keys[both_ways]), 1.0))
        if strengthen and (np.abs(values - np.round(values)) > INTEGRALITY).any():
            found += self._strengthening(columns, values)
        return _distinct_violated(Rows.joined(found), columns, values, most)

    def _cuts(self, columns: Columns, values: Floats, *, blocks: bool) -> list[Rows]:
        instance, found = self._formulation.instance, []
        graphs: dict[tuple[Shape, int], FlowGraph] = {}
        for family in (family for family in self._formulation.families if family.blocks == blocks):
            kind = family.shape, id(family.lost)
            if kind not in graphs:
                graphs[kind] = support_graph(columns, values, family)
            rows = violated_cuts(graphs[kind], family, self._rng)
            if rows.size and len(family.lost):
                lost = instance.listed.take(np.isin(instance.listed.keys, family.lost))
                rows = without_lost_links(rows, Columns(instance.node_count, lost))
            found.append(rows)
        return [rows for rows in found if rows.size]

    def _strengthening(self, columns: Columns, values: Floats) -> list[Rows]:
        instance = self._formulation.instance
        found = dead_ends(columns, values, self._optional) if self._formulation.minimal and self._optional.any() else []
        if self._formulation.is_tree:
            found.append(unbalanced_nodes(columns, values, self._optional))
        elif instance.most_paths > 1:
            found.append(violated_blossoms(columns, columns.usage(values), instance.least_degree))
        return found


def _distinct_violated(rows: Rows, columns: Columns, values: Floats, most: int | None) -> Rows:
    if not rows.size:
        return rows
    matrix = columns.matrix(rows)
    violation = rows.least - matrix.times(values)
    violated = np.flatnonzero(violation > VIOLATION / 2)
    # Equal rows have equal sums over any weights, and whole-number weights make the sums exact.
    weights = np.random.default_rng(0).integers(2**36, size=len(values)).astype(np.float64)
    signature = matrix.times(weights) + rows.least / 4
    distinct = violated[np.unique(signature[violated], return_index=True)[1]]
    depth = violation[distinct] / np.sqrt(matrix.columns.sizes[distinct] + 1)
    return rows.take(distinct[np.argsort(-depth, kind="stable")[:most]])
