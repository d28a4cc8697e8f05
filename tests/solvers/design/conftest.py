import pytest

from survinet.solvers.design import root, tree
from survinet.solvers.design.job import Job


@pytest.fixture
def no_help(monkeypatch):
    """Leaves the exact method with its first design only, so that the tree has to find the optimum by itself."""
    solve_root = root.solve_root
    monkeypatch.setattr("survinet.solvers.design.exact.solve_root", lambda job, _: solve_root(job, lambda _: None))
    monkeypatch.setattr(
        tree.Core, "separate", lambda core, values, _: core._cuts(core._separator.rows(core._columns, values))
    )
    monkeypatch.setattr(Job, "bound_quickly", lambda _: None)
