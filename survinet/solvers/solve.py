"""The calls that serve every problem. Each kind of problem has a module ``front`` in its folder of methods."""

import importlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from types import ModuleType
from typing import Any

from survinet.errors import InputError
from survinet.models.problem import Problem, ResultT, VerdictT, is_model
from survinet.solvers.method import Methods
from survinet.solvers.settings import Progress, Settings, Watcher


def solve(
    problem: Problem[ResultT, Any],
    *,
    method: str | None = None,
    solver: Any = None,
    time_limit: float | None = None,
    gap: float = 0.0,
    seed: int = 0,
    start: Any = None,
    iterations: int | None = None,
    alternatives: int | None = None,
    progress: Watcher = None,
) -> ResultT:
    """Solve a problem. The solution has passed the problem's own check, and the bound holds for all of the problem.

    The solve ends at a proof, at a ``gap`` this small, after ``time_limit`` seconds or on Ctrl-C, and returns the
    best that it has. ``start`` is a solution to start from, which is repaired if need be. With ``iterations``, a
    heuristic gives the same answer for the same seed. ``progress`` is called several times a second, on the caller's
    thread, with a :class:`Progress`. ``alternatives`` asks for so many of the cheapest designs.

    The problem may also be a model from ``to_pyomo`` or ``to_cvxpy`` with rules of your own; its variables then get
    the solution's values. ``solver`` is the name of any solver that Pyomo knows, or a solver that it has made, and
    runs in a cut loop.

    >>> import networkx as nx, survinet as sn
    >>> square = nx.Graph([(1, 2, {"cost": 1}), (2, 3, {"cost": 1}), (3, 4, {"cost": 1}), (4, 1, {"cost": 1})])
    >>> square.add_edge(1, 3, cost=5)
    >>> result = sn.solve(sn.DesignProblem(square, paths=2))
    >>> result.status.value, result.objective, result.bound, len(result.links)
    ('optimal', 4.0, 4.0, 4)
    """
    settings = Settings(time_limit, gap, seed, iterations, alternatives)
    if solver is not None or is_model(problem):
        return solve_open(problem, method, solver, settings, start, progress)
    if alternatives is not None and (
        _front(problem).METHODS.problem != "design" or method not in (None, "exact") or gap
    ):
        raise InputError(
            "alternatives are listed for design problems, by the method exact with no gap; leave out the rest."
        )
    return solve_with(problem, method, settings, start, progress)


def solve_open(model: Any, method: str | None, solver: Any, settings: Settings, start: Any, progress: Watcher) -> Any:
    from survinet.solvers.opened import front

    if method not in (None, "exact", "auto") or settings.alternatives:
        raise InputError(
            "a model or a named solver is solved exactly, for one answer; leave out method and alternatives."
        )
    rules = front.rules_of(model if is_model(model) else _checked(model).to_pyomo())
    result = _recorded(rules.problem, settings, progress, partial(front.solve, rules, solver, settings, start))
    return replace(result, settings=result.settings | {"extended": is_model(model)})


def solve_with(
    problem: Problem[ResultT, Any], method: str | None, settings: Settings, start: Any, progress: Watcher
) -> ResultT:
    name = methods_of(problem).choose(method, problem)
    return _recorded(problem, settings, progress, partial(_front(problem).solve, problem, name, settings, start))


def _recorded(
    problem: Problem[ResultT, Any], settings: Settings, progress: Watcher, run: Callable[[Watcher], ResultT]
) -> ResultT:
    """The result of a run, with what a report needs besides: its problem, its settings and its history."""
    history: list[tuple[float, float | None, float | None]] = []

    def watch(now: Progress) -> None:
        if not history or history[-1][1:] != (now.objective, now.bound):
            history.append((now.seconds, now.objective, now.bound))
        if progress:
            progress(now)

    result = run(watch)
    history.append((result.seconds, result.objective, result.bound))
    return replace(result, posed=problem, settings=settings.to_dict(), history=tuple(history))


def check(problem: Problem[Any, VerdictT], solution: Any) -> VerdictT:
    """Say whether a solution holds, and what it violates.

    A solution is a result or a file, as for ``--check``. A design may also be a networkx graph or a list of links,
    each an id, a pair of nodes or a :class:`Link`; built and fixed links count whether they are listed or not.
    Capacities may also be a number for each link, or a mapping from ids or pairs of nodes to what is added.
    Paths may also be a (primary, backup) for each connection, as lists of nodes.

    >>> import networkx as nx, survinet as sn
    >>> triangle = nx.cycle_graph("abc")
    >>> nx.set_edge_attributes(triangle, 1, "cost")
    >>> problem = sn.DesignProblem(triangle, paths=2)
    >>> print(sn.check(problem, [("a", "b"), ("b", "c")]).violations[0])
    from a to b, 2 disjoint paths are required, but only 1 exists: every path crosses link a-b (id 1)
    >>> [path.nodes for path in sn.check(problem, triangle).paths("a", "b")]
    [('a', 'b'), ('a', 'c', 'b')]
    """
    return _front(problem).check(problem, solution)


def evaluate(
    problem: Problem[ResultT, Any],
    solution: Any,
    *,
    method: str | None = None,
    time_limit: float | None = None,
    gap: float = 0.0,
    seed: int = 0,
    iterations: int | None = None,
    progress: Watcher = None,
) -> ResultT:
    """Judge your own solution: ``invalid`` with its violations, or its objective with its gap to the optimum.

    The other arguments are those of the solve that finds the optimum or, within a limit, the best bound.

    >>> import networkx as nx, survinet as sn
    >>> graph = nx.complete_graph(4)
    >>> nx.set_edge_attributes(graph, 1, "cost")
    >>> result = sn.evaluate(sn.DesignProblem(graph), list(graph.edges)[:5])
    >>> result.status.value, result.objective, result.gap
    ('feasible', 5.0, 0.2)
    """
    settings, name = Settings(time_limit, gap, seed, iterations), methods_of(problem).choose(method, problem)
    return _recorded(problem, settings, progress, partial(_front(problem).evaluate, problem, solution, name, settings))


def methods_of(problem: Problem[Any, Any]) -> Methods:
    return _front(problem).METHODS


def _front(problem: object) -> ModuleType:
    return importlib.import_module(f"survinet.solvers.{_checked(problem).kind}.front")


def _checked(problem: object) -> Problem[Any, Any]:
    if is_model(problem):
        raise InputError(
            "only solve and save take a model; pass the problem, or fix the model's variables and solve it."
        )
    if not isinstance(problem, Problem):
        raise InputError(f"the problem is a {type(problem).__name__}; state it first, as in DesignProblem(network).")
    return problem
