import pytest

from survinet.solvers.design import kind
from survinet.solvers.design.exact import branch_and_cut, tree
from survinet.solvers.design.heuristics.local_search import LocalSearch


@pytest.fixture
def no_help(monkeypatch):
    """Leaves the exact method with its first design only, so that the tree has to find the optimum by itself."""
    solve_root = branch_and_cut.solve_root
    monkeypatch.setattr(branch_and_cut, "solve_root", lambda milp, _, rounds: solve_root(milp, lambda *_: None, rounds))
    monkeypatch.setattr(branch_and_cut, "_MOST_STEPS", 0)
    monkeypatch.setattr(tree, "_HEURISTIC_FREQUENCY", 10**9)
    monkeypatch.setattr(LocalSearch, "improve", lambda *_: None)
    monkeypatch.setattr(kind, "quick_bound", lambda *_: 0.0)
