"""A design problem as an oracle for a model with side constraints. Its decisions are the candidates, by key."""

from collections.abc import Iterator

import numpy as np

from survinet.graph.arrays import Floats, Ints, Ragged, zeros
from survinet.models.design.check import check_design
from survinet.models.design.formulations.cut import formulate
from survinet.models.design.formulations.pyomo_model import prices
from survinet.models.design.formulations.rows import Rows, Width
from survinet.models.design.instance import Instance
from survinet.models.design.problem import DesignProblem
from survinet.models.user_models.side_constraints import SideConstraints
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.exact.branch_and_cut import branch
from survinet.solvers.design.exact.constrained import ConstrainedMilp
from survinet.solvers.design.exact.root import solve_root
from survinet.solvers.design.heuristics.builder import Builder
from survinet.solvers.design.separation.separator import Separator
from survinet.solvers.incumbent import Incumbent
from survinet.solvers.protocol import Run
from survinet.solvers.user_models.context import Found, ModelContext
from survinet.solvers.user_models.oracle import Oracle, Solution


class DesignOracle(Oracle[Ints]):
    """A side constraint can make a spare link worth building, so no row here assumes that designs are minimal."""

    has_branch_and_cut = True

    def __init__(self, side: SideConstraints, run: Run[Found[Ints]]) -> None:
        assert isinstance(side.problem, DesignProblem)
        self._problem = problem = side.problem
        self._context = DesignContext(
            Instance.of(problem), problem.backbone, None, run.settings, run.clock, Incumbent()
        )
        self._instance, self._keys = self._context.instance, problem.network.all_keys()
        self._rng = self._context.rng("oracle")
        self._formulation = formulate(self._instance, Width.ARCS, minimal=False)
        self._separator = Separator(self._formulation, self._rng)
        self._links = self._instance.links(self._keys)
        self._columns = self._formulation.columns(self._links)
        self._places = np.searchsorted(self._keys, self._links.keys)
        self._first_rows = self._formulation.node_rows()
        self.prices = prices(problem)
        self.split = self._places if self._formulation.oriented else zeros(0)

    def branch_and_cut(self, context: ModelContext[Ints]) -> None:
        milp = ConstrainedMilp(context, self._context, self._formulation)
        branch(solve_root(milp, milp.follow))

    def decisions_of(self, solution: Ints) -> Floats:
        return np.isin(self._keys, solution).astype(np.float64)

    def solution(self, decisions: Floats) -> Solution[Ints] | None:
        keys = np.union1d(self._keys[decisions > 0.5], self._problem.network.kept)
        return Solution(self.decisions_of(keys), keys) if check_design(self._problem, keys, most=1) else None

    def cuts(self, decisions: Floats, directions: Floats) -> Cuts:
        values = directions if len(self.split) else decisions[self._places]
        rows = Rows.joined([self._first_rows, self._separator.rows(self._columns, values)])
        self._first_rows = Rows.joined([])
        columns, weights = self._columns.matrix(rows)
        items = columns.items + len(decisions) if len(self.split) else self._places[columns.items]
        return Cuts(rows.rhs, Ragged(columns.start, items), weights)

    def repaired(self, decisions: Floats) -> Floats | None:
        if not self._instance.requirements:
            return None
        builder = Builder(self._instance, self._links, self._rng, self._context.clock.abandon)
        design = builder.follow(decisions[self._places])
        return None if design is None else self.decisions_of(design.keys)

    def leaner(self, decisions: Floats) -> Iterator[Floats]:
        built, size = self._links.take(decisions[self._places] > 0.5), self._instance.node_count
        has_spare = np.bincount(np.hstack((built.tail, built.head)), minlength=size) > self._instance.least_degree
        spare = built.take(has_spare[built.tail] & has_spare[built.head] & ~built.kept)
        for place in np.searchsorted(self._keys, spare.keys[np.argsort(-spare.cost, kind="stable")]):
            fewer = decisions.copy()
            fewer[place] = 0.0
            yield fewer
