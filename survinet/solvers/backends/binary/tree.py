"""The search, which other threads may join."""

import math
import threading

import numpy as np

from survinet.graph.arrays import Floats, zeros
from survinet.solvers.backends.binary.branching import Branching
from survinet.solvers.backends.binary.linear_program import LinearProgram
from survinet.solvers.backends.binary.node_solver import NodeSolver, Oracle
from survinet.solvers.backends.binary.nodes import Node, OpenNodes
from survinet.solvers.backends.binary.pool import CutPool, Row
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.runtime.clock import Clock

_NAP = 0.002  # seconds, while other threads have all the nodes


class Search:
    """Minimize cost · x over binary x ≥ lower, within these rows and the oracle's.

    As with SCIP, the oracle keeps the solutions: it lowers its limit for each, and cuts it off.
    """

    def __init__(self, cost: Floats, lower: Floats, rows: Cuts, oracle: Oracle, clock: Clock, seed: int) -> None:
        first = [Row.of(rows, row) for row in range(len(rows))]
        self._cost, self._oracle, self._clock, self._seed = cost, oracle, clock, seed
        self._open = OpenNodes(Node(-math.inf, lower > 0, np.ones(len(cost), dtype=bool), first, zeros(0)))
        self._pool, self._branching = CutPool(first), Branching(len(cost))
        self._solvers: dict[int, NodeSolver] = {}
        self._failure: BaseException | None = None

    def run(self, nodes: int | None = None) -> bool:
        """Search until nothing is left below the oracle's limit, which returns True, or for so many nodes."""
        steps = 0
        while True:
            if self._failure:
                raise self._failure
            bound = self._open.bound
            is_exhausted = bound >= self._oracle.limit()  # before the report, since another thread may lower the limit
            self._oracle.report(bound)
            if is_exhausted or steps == nodes:
                return is_exhausted
            if self.step():
                steps += 1
            else:
                self._clock.sleep(_NAP)

    def step(self) -> bool:
        """From any thread: solve one node, and say whether there was one. An error is left for ``run`` to raise."""
        if self._failure or (node := self._open.take()) is None:
            return False
        try:
            self._open.replace(node, self._solver().children(node) if node.bound < self._oracle.limit() else [])
        except BaseException as error:
            self._failure = self._failure or error
        return self._failure is None

    def _solver(self) -> NodeSolver:
        if (thread := threading.get_ident()) not in self._solvers:
            program = LinearProgram(self._cost, np.random.default_rng(self._seed))  # the same costs suit the same bases
            self._solvers[thread] = NodeSolver(program, self._oracle, self._pool, self._branching, self._clock)
        return self._solvers[thread]
