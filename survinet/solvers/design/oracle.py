"""A design problem as an oracle for a model with side constraints.

Its decisions are the candidates, by key, and then the instance's extra variables.
"""

from collections.abc import Iterator

import numpy as np

from survinet.graph.arrays import Floats, Ints, Matrix, Ragged, zeros
from survinet.models.design.check import check_design
from survinet.models.design.evaluation import extras_of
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
from survinet.solvers.design.heuristics.choice import builder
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
        self.prices = (
            None if self._instance.rules.site_costs else np.append(prices(problem), self._instance.extra_costs)
        )
        self.split = self._places if self._formulation.oriented else zeros(0)

    def branch_and_cut(self, context: ModelContext[Ints]) -> None:
        milp = ConstrainedMilp(context, self._context, self._formulation)
        branch(solve_root(milp, lambda lp: milp.follow(*lp.built())))

    def decisions_of(self, solution: Ints) -> Floats:
        extras = extras_of(self._instance, solution)
        return np.append(np.isin(self._keys, solution), extras).astype(np.float64)

    def solution(self, decisions: Floats) -> Solution[Ints] | None:
        built, extras = np.split(decisions > 0.5, [len(self._keys)])
        keys = np.union1d(self._keys[built], self._problem.network.kept)
        least = self.decisions_of(keys)
        if (least[len(built) :] > extras).any() or not check_design(self._problem, keys, most=1):
            return None
        return Solution(np.append(least[: len(built)], extras), keys)

    def cuts(self, decisions: Floats, directions: Floats) -> Cuts:
        values, count = directions if len(self.split) else decisions[self._places], len(self._keys)
        rows = Rows.joined([self._first_rows, self._separator.rows(self._columns, values, decisions[count:])])
        self._first_rows = Rows.joined([])
        columns, weights = self._columns.matrix(rows)
        items = columns.items + len(decisions) if len(self.split) else self._places[columns.items]
        return Cuts(rows.rhs, *rows.completed(Matrix(Ragged(columns.start, items), weights), count))

    def repaired(self, decisions: Floats) -> Floats | None:
        if not self._instance.most_paths:
            return None
        design = builder(self._instance, self._links, self._rng, self._context.clock.abandon).follow(
            decisions[self._places]
        )
        return None if design is None else self.decisions_of(design.keys)

    def leaner(self, decisions: Floats) -> Iterator[Floats]:
        built = self._links.take(decisions[self._places] > 0.5)
        if ((least := self.decisions_of(built.keys)) < decisions)[len(self._keys) :].any():
            yield least
        has_spare = built.degrees(self._instance.node_count) > self._instance.least_degree
        spare = built.take(has_spare[built.tail] & has_spare[built.head] & ~built.kept)
        for place in np.searchsorted(self._keys, spare.keys[np.argsort(-spare.cost, kind="stable")]):
            fewer = decisions.copy()
            fewer[place] = 0.0
            yield fewer
