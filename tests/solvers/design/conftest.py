import pytest

from survinet.solvers.design import kind
from survinet.solvers.design.exact import branch_and_cut, method
from survinet.solvers.design.exact.milp import PlainMilp
from survinet.solvers.design.heuristics.local_search import LocalSearch
from survinet.solvers.design.heuristics.start import build_quickly
from survinet.solvers.design.heuristics.trees import TreeLocalSearch


def _branch_and_cut_alone(context):
    build_quickly(context)
    branch_and_cut.search(context)


@pytest.fixture
def no_help(monkeypatch):
    """Leaves the exact method with its first design only, so that the tree has to find the optimum by itself."""
    solve_root = branch_and_cut.solve_root
    monkeypatch.setattr(branch_and_cut, "solve_root", lambda milp, _, rounds: solve_root(milp, lambda *_: None, rounds))
    monkeypatch.setattr(method, "run", _branch_and_cut_alone)
    monkeypatch.setattr(PlainMilp, "follow", lambda *_: None)
    monkeypatch.setattr(TreeLocalSearch, "improve", lambda *_: None)
    monkeypatch.setattr(LocalSearch, "improve", lambda *_: None)
    monkeypatch.setattr(kind, "quick_bound", lambda *_: 0.0)
