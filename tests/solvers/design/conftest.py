import pytest

from survinet.solvers.design import exact, tree
from survinet.solvers.design.job import Job
from survinet.solvers.design.local_search import LocalSearch


@pytest.fixture
def no_help(monkeypatch):
    """Leaves the exact method with its first design only, so that the tree has to find the optimum by itself."""
    solve_root = exact.solve_root
    monkeypatch.setattr(exact, "solve_root", lambda job, _, rounds: solve_root(job, lambda *_: None, rounds))
    monkeypatch.setattr(exact, "_MOST_STEPS", 0)
    monkeypatch.setattr(tree, "_GUIDE_EVERY", 10**9)
    monkeypatch.setattr(LocalSearch, "improve", lambda *_: None)
    monkeypatch.setattr(Job, "bound_quickly", lambda _: None)
