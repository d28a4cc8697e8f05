"""HiGHS: a linear program that keeps its basis as rows and columns come and go, and a mixed-integer search."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Floats, Ints, Ragged
from survinet.solvers.clock import Clock

_SLICE, _FEWEST_ITERATIONS = 100_000_000, 300
"""HiGHS runs for about so many iterations times nonzeros at a time, and the clock is asked in between. A callback would
take Python calls throughout, and slices of time would make the pivots depend on the machine's load."""
_OPTIONS = {"output_flag": False, "presolve": "off", "threads": 1}
_NO_LIMIT = 2**31 - 1
_PRECISE = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}


class LinearProgram:
    """Minimize cost · x subject to least ≤ rows · x ≤ most, within the columns' bounds."""

    def __init__(self, *, precise: bool = False) -> None:
        self._highs = highspy.Highs()
        for option, value in (_OPTIONS | _PRECISE if precise else _OPTIONS).items():
            self._highs.setOptionValue(option, value)

    def add_columns(self, cost: Floats, lower: Floats, upper: Floats, rows: Ragged, values: Floats) -> None:
        self._highs.addCols(len(cost), cost, lower, upper, *_packed(rows, values))

    def add_rows(self, least: Floats, columns: Ragged, values: Floats, most: Floats | None = None) -> None:
        most = np.full(len(least), np.inf) if most is None else most
        self._highs.addRows(len(least), least, most, *_packed(columns, values))

    def add_dense_rows(self, least: Floats, matrix: Floats, most: Floats | None = None) -> None:
        rows, columns = np.nonzero(matrix)
        self.add_rows(least, Ragged.grouped(rows, columns, len(least)), matrix[rows, columns], most)

    def set_upper(self, columns: Ints, upper: Floats) -> None:
        """Let these columns range from 0 to ``upper``."""
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), np.zeros(len(columns)), upper)

    def delete_rows(self, rows: Ints) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def set_offset(self, offset: float) -> None:
        self._highs.changeObjectiveOffset(offset)

    def set_costs(self, cost: Floats) -> None:
        self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)

    def solve(self, clock: Clock) -> tuple[Floats, Floats, Floats]:
        """The columns' values, the rows' values and the rows' duals at an optimum."""
        highs, fresh_starts = self._highs, 0
        iterations = max(_FEWEST_ITERATIONS, _SLICE // (highs.getNumNz() + 1000))
        while True:
            clock.checkpoint()
            highs.setOptionValue("simplex_iteration_limit", iterations)
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                solution = highs.getSolution()
                return np.array(solution.col_value), np.array(solution.row_value), np.array(solution.row_dual)
            if status == highspy.HighsModelStatus.kIterationLimit:
                iterations += _FEWEST_ITERATIONS // 10  # ever longer, so that restarts can't keep it from ending
            elif fresh_starts:
                raise SolverError(f"HiGHS ended with {highs.modelStatusToString(status)}")
            else:
                fresh_starts += 1
                highs.clearSolver()

    def branch(
        self,
        whole: Ints,
        gap: float,
        clock: Clock,
        found: Callable[[Floats], None],
        proved: Callable[[float], object],
        nodes: int = _NO_LIMIT,
    ) -> bool:
        """Search with these columns whole until the gap is this small, telling of each better solution and bound.

        It also ends after so many nodes, or when ``proved`` returns true. Returns False where there is no solution.
        """
        highs = self._highs
        highs.changeColsIntegrality(len(whole), whole.astype(np.int32), np.ones(len(whole), dtype=np.uint8))
        for option, value in {
            "presolve": "on",
            "mip_rel_gap": gap,
            "mip_abs_gap": 0.0,
            "mip_max_nodes": nodes,
            "time_limit": clock.remaining,
        }.items():
            highs.setOptionValue(option, value)

        def look_up(event: Any) -> None:
            event.interrupt(bool(proved(event.data_out.mip_dual_bound) or clock.halt[0]))

        highs.cbMipImprovingSolution.subscribe(lambda event: found(np.array(event.data_out.mip_solution)))
        highs.cbMipInterrupt.subscribe(look_up)
        highs.run()
        status, kinds = highs.getModelStatus(), highspy.HighsModelStatus
        if status == kinds.kInfeasible:
            return False
        if status not in (kinds.kOptimal, kinds.kTimeLimit, kinds.kInterrupt, kinds.kSolutionLimit):
            raise SolverError(f"HiGHS ended with {highs.modelStatusToString(status)}")
        if highs.getSolution().value_valid:
            found(np.array(highs.getSolution().col_value))
        proved(highs.getInfo().mip_dual_bound)
        return True


def _packed(lists: Ragged, values: Floats) -> tuple[int, object, object, Floats]:
    return len(values), lists.start[:-1].astype(np.int32), lists.items.astype(np.int32), values
