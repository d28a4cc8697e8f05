"""The one call that solves any problem."""

from collections.abc import Callable
from typing import Any

from survinet.errors import InputError
from survinet.models.design.check import Verdict, judge
from survinet.models.design.problem import DesignProblem
from survinet.models.design.result import DesignResult
from survinet.models.design.selection import select
from survinet.solvers.design.evaluation import evaluate_design
from survinet.solvers.design.methods import METHODS
from survinet.solvers.design.run import solve_design
from survinet.solvers.method import Methods
from survinet.solvers.settings import Progress, Settings


def solve(
    problem: DesignProblem,
    *,
    method: str | None = None,
    time_limit: float | None = None,
    gap: float = 0.0,
    seed: int = 0,
    start: Any = None,
    iterations: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> DesignResult:
    """Solve a problem. The solution has passed the problem's own check, and the bound holds for all of the problem.

    The solve ends at a proof, at a ``gap`` this small, after ``time_limit`` seconds or on Ctrl-C, and returns the
    best that it has. ``start`` is a solution to start from, which is repaired if need be. With ``iterations``, a
    heuristic gives the same answer for the same seed. ``progress`` is called several times a second on the caller's
    thread.

    >>> import networkx as nx, survinet as sn
    >>> square = nx.Graph([(1, 2, {"cost": 1}), (2, 3, {"cost": 1}), (3, 4, {"cost": 1}), (4, 1, {"cost": 1})])
    >>> square.add_edge(1, 3, cost=5)
    >>> result = sn.solve(sn.DesignProblem(square, paths=2))
    >>> result.status.value, result.objective, result.bound, len(result.links)
    ('optimal', 4.0, 4.0, 4)
    """
    return solve_with(problem, method, Settings(time_limit, gap, seed, iterations), start, progress)


def solve_with(
    problem: DesignProblem,
    method: str | None,
    settings: Settings,
    start: Any,
    progress: Callable[[Progress], None] | None,
) -> DesignResult:
    _check_kind(problem)
    return solve_design(problem, method, settings, None if start is None else select(problem.network, start), progress)


def evaluate(
    problem: DesignProblem,
    solution: Any,
    *,
    method: str | None = None,
    time_limit: float | None = None,
    gap: float = 0.0,
    seed: int = 0,
    iterations: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> DesignResult:
    """Judge your own solution: ``invalid`` with its violations, or its cost with its gap to the optimum.

    The other arguments are those of the solve that finds the optimum or, within a limit, the best bound.

    >>> import networkx as nx, survinet as sn
    >>> graph = nx.complete_graph(4)
    >>> nx.set_edge_attributes(graph, 1, "cost")
    >>> result = sn.evaluate(sn.DesignProblem(graph), list(graph.edges)[:5])
    >>> result.status.value, result.objective, result.gap
    ('feasible', 5.0, 0.2)
    """
    _check_kind(problem)
    settings = Settings(time_limit, gap, seed, iterations)
    return evaluate_design(problem, select(problem.network, solution), method, settings, progress)


def methods_of(problem: DesignProblem) -> Methods:
    _check_kind(problem)
    return METHODS


def check(problem: DesignProblem, solution: Any) -> Verdict:
    """Say whether a solution holds, and what it violates.

    A design is a file, a result, a networkx graph, or a list of links: each an id, a pair of nodes or a :class:`Link`.
    Built and fixed links count whether they are listed or not.

    >>> import networkx as nx, survinet as sn
    >>> triangle = nx.cycle_graph("abc")
    >>> nx.set_edge_attributes(triangle, 1, "cost")
    >>> problem = sn.DesignProblem(triangle, paths=2)
    >>> print(sn.check(problem, [("a", "b"), ("b", "c")]).violations[0])
    from a to b, 2 disjoint paths are required, but only 1 exists: every path crosses link a-b (id 1)
    >>> [path.nodes for path in sn.check(problem, triangle).paths("a", "b")]
    [('a', 'b'), ('a', 'c', 'b')]
    """
    _check_kind(problem)
    return judge(problem, select(problem.network, solution))


def _check_kind(problem: object) -> None:
    if not isinstance(problem, DesignProblem):
        raise InputError(f"the problem is a {type(problem).__name__}; state it first, as in DesignProblem(network).")
