"""One node: rounds of cuts, then strong branching. Each node or value that is ruled out has a true bound."""

import math
from typing import Protocol

import numpy as np

from survinet.graph.arrays import Floats, indices
from survinet.models.tolerances import INTEGRALITY
from survinet.solvers.backends.binary.branching import Branching
from survinet.solvers.backends.binary.linear_program import LinearProgram, Start
from survinet.solvers.backends.binary.nodes import Node
from survinet.solvers.backends.binary.pool import CutPool, Row, stacked
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.runtime.clock import Clock

_STALL_SHARE = 0.1  # separation ends when a round has closed less than this share of the node's gap
_MOST_ROUNDS = 5
_ENOUGH_FROM_POOL = 5
_SLACK_IN_ROUNDS, _SLACK_IN_CHILDREN = 0.3, 0.1  # a row with more goes


class Oracle(Protocol):
    """Several threads may call it at once. The numbers in its rows are multiples of one half."""

    def limit(self) -> float:
        """Only solutions below this objective are of interest. It is finite, and never rises."""

    def separate(self, values: Floats, rows: Cuts) -> Cuts:
        """Rows that a fractional point violates, beside those of its LP."""

    def reject(self, values: Floats) -> Cuts:
        """One or more rows that an integral point violates."""

    def report(self, bound: float) -> None:
        """No solution of interest has an objective below this."""


class NodeSolver:
    """Each thread has its own. ``_held`` has the LP's rows, or None for one that is not stored yet."""

    def __init__(
        self, program: LinearProgram, oracle: Oracle, pool: CutPool, branching: Branching, clock: Clock
    ) -> None:
        self._program, self._oracle, self._pool, self._branching, self._clock = program, oracle, pool, branching, clock
        self._held: list[Row | None] = []
        self._separated_at: list[float] = []

    def children(self, node: Node) -> list[Node]:
        program, start = self._program, Start(indices(len(node.basic)), node.basic)
        program.load(stacked(node.rows), node.lower.astype(np.float64), node.upper.astype(np.float64), start)
        self._held, self._separated_at = list(node.rows), []
        while program.solve(limit := self._oracle.limit(), self._clock):
            values = program.values
            fractional = np.flatnonzero(np.abs(values - np.round(values)) > INTEGRALITY)
            self._fix_by_reduced_costs(limit, values)
            if not len(fractional):
                self._change_rows(math.inf, self._oracle.reject(values))
            elif not self._add_cuts(values, limit):
                self._change_rows(_SLACK_IN_CHILDREN, Cuts.none())
                columns, bounds = self._branching.candidates(program, fractional, values[fractional], limit)
                is_ruled_out = bounds >= limit
                if is_ruled_out.all(axis=1).any():
                    break
                if not is_ruled_out.any():
                    return self._branch(columns[0], np.maximum(bounds[0], max(node.bound, bounds.min(axis=1).max())))
                program.lower[columns[is_ruled_out[:, 0]]] = 1.0
                program.upper[columns[is_ruled_out[:, 1]]] = 0.0
        return []

    def _fix_by_reduced_costs(self, limit: float, values: Floats) -> None:
        program, room = self._program, limit - self._program.bound
        program.upper[(program.reduced >= room) & (values == 0.0)] = 0.0
        program.lower[(program.reduced <= -room) & (values == 1.0)] = 1.0

    def _add_cuts(self, values: Floats, limit: float) -> bool:
        """From the pool, or else from the oracle while that pays. Returns whether there were any."""
        bound, earlier = self._program.bound, self._separated_at
        if len(pooled := self._pool.violated_by(values)) >= _ENOUGH_FROM_POOL:
            self._change_rows(_SLACK_IN_ROUNDS, stacked(pooled), pooled)
            return True
        if len(earlier) == _MOST_ROUNDS or (earlier and bound - earlier[-1] <= _STALL_SHARE * (limit - bound)):
            return False
        earlier.append(bound)
        if len(cuts := self._oracle.separate(values, self._program.rows)):
            self._change_rows(_SLACK_IN_ROUNDS, cuts)
        return bool(len(cuts))

    def _change_rows(self, most_slack: float, cuts: Cuts, stored: list[Row] | None = None) -> None:
        kept = np.flatnonzero(self._program.slacks < most_slack)
        self._held = [self._held[row] for row in kept.tolist()]
        self._held += stored or [None] * len(cuts)
        self._program.change_rows(kept, cuts)

    def _branch(self, column: int, bounds: Floats) -> list[Node]:
        program, start = self._program, self._program.start
        others = np.setdiff1d(indices(len(self._held)), start.rows)
        rows = [self._stored(row) for row in np.concatenate((start.rows, others)).tolist()]
        children = []
        for side in np.argsort(-bounds, kind="stable").tolist():
            lower, upper = program.lower > 0, program.upper > 0
            lower[column] = upper[column] = side
            children.append(Node(float(bounds[side]), lower, upper, rows, start.columns))
        return children

    def _stored(self, row: int) -> Row:
        if (stored := self._held[row]) is None:
            self._pool.add(stored := Row.of(self._program.rows, row))
        return stored
