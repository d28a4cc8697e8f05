"""Zero-half cuts against every 0-1 point, and tight sets against every design."""

import itertools

import numpy as np
import pytest

import survinet as sn
from survinet.models.design.formulations.rows import Rows, Width
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.design.separation.point import Point
from survinet.solvers.design.separation.tight_sets import tight_rows
from survinet.solvers.design.separation.zero_half import zero_half_cuts
from tests.solvers.design.separation.test_cuts import assert_no_minimal_design_is_cut_off, model_of
from tests.support.exhaustive import KINDS, random_case
from tests.support.networks import graph_of

pytestmark = pytest.mark.kernels


def violations(cuts, points):
    return cuts.rhs - points @ cuts.matrix(points.shape[-1]).toarray().T


def cuts_at(links, paths, *, twice, seed=0):
    """For a point that is given as the links' costs."""
    formulation, columns = model_of(sn.DesignProblem(graph_of(*links), paths=paths))
    values, rng = columns.links.cost, np.random.default_rng(seed)
    rows = Rows.joined([formulation.node_rows(), tight_rows(Point(formulation, columns, values, rng))])
    cuts = zero_half_cuts(Cuts(rows.rhs, *columns.matrix(rows)), values, rng, 20, twice=twice)
    return violations(cuts, values)


@pytest.mark.parametrize("twice", [False, True])
def test_cuts_are_violated_and_keep_every_whole_point(twice):
    corners, found = np.array(list(itertools.product([0.0, 1.0], repeat=9))), 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        values = rng.choice([0, 0.5, 0.5, 0.5, 1, 1 / 3], 9)
        table = rng.choice([0, 0, 0, 1, 1, 2, -1], (14, 9)) / rng.choice([1, 1, 2], (14, 1))
        rhs = np.floor(table @ values * rng.choice([1, 2]) + 1e-9)
        rows = Cuts.of(np.minimum(rhs, np.floor(2 * table @ values + 1e-9) / 2), table)
        cuts = zero_half_cuts(rows, values, rng, 10, twice=twice)
        feasible = corners[(violations(rows, corners) <= 0).all(axis=1)]
        assert (violations(cuts, feasible) <= 0).all()
        assert (violations(cuts, values) > 0).all()
        found += len(cuts) * bool(len(feasible))
    assert found > 100


@pytest.mark.parametrize("widest", Width)
@pytest.mark.parametrize("kind", KINDS)
def test_no_tight_set_cuts_off_a_minimal_design(kind, widest):
    found = 0
    for seed in range(8):
        case, rng = random_case(seed, kind, "links", best_effort=True), np.random.default_rng(seed)
        if (problem := case.problem()).needs:
            formulation, columns = model_of(problem, widest)
            points = rng.choice([0, 0.5, 0.5, 1], (8, len(columns.cost))) / columns.width
            rows = Rows.joined([tight_rows(Point(formulation, columns, values, rng)) for values in points])
            assert_no_minimal_design_is_cut_off(case, problem, columns, rows)
            found += rows.size
    assert found


def test_a_ring_of_three_halves_violates_a_partition_inequality():
    doubled = [(a, b, share) for a, b in ["ab", "bc", "ca"] for share in (1.0, 0.5)]
    assert cuts_at(doubled, 3, twice=False).max() == pytest.approx(0.5)


def test_a_comb_whose_teeth_are_bundles_takes_the_second_elimination():
    def tooth(one, other):
        """Two pairs of nodes, joined by two halves."""
        inside = [(f"{end}1", f"{end}2", 1.0) for end in (one, other)]
        return [*inside, (f"{one}1", f"{other}1", 0.5), (f"{one}2", f"{other}2", 0.5)]

    handles = [(f"{a}2", f"{b}1", 0.5) for a, b in ["ab", "bc", "ca", "de", "ef", "fd"]]
    links = [*handles, *tooth("a", "d"), *tooth("b", "e"), *tooth("c", "f")]
    found = {
        twice: sum(len(cuts_at(links, 2, twice=twice, seed=seed)) for seed in range(10)) for twice in (False, True)
    }
    assert found[True] > found[False] == 0
