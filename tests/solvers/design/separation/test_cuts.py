"""Each family of rows against exhaustive search, and pricing against the whole matrix."""

import numpy as np
import pytest
from scipy.optimize import milp

import survinet as sn
from survinet.models.design.formulations.cut import formulate
from survinet.models.design.formulations.rows import Rows, Width
from survinet.models.design.instance import Instance
from survinet.solvers.design.bounds.pricing import price
from survinet.solvers.design.separation.blossoms import violated_blossoms
from survinet.solvers.design.separation.separator import Separator
from tests.support.draws import seeds
from tests.support.exhaustive import KINDS, random_case
from tests.support.networks import graph_of, scattered


def model_of(problem, widest=Width.RINGS):
    instance = Instance(problem.network, problem.needs, problem.disjoint == "nodes")
    formulation = formulate(instance, widest)
    return formulation, formulation.columns(instance.links(problem.network.all_keys()))


def dense(columns, rows):
    matrix, table = columns.matrix(rows), np.zeros((rows.size, len(columns.cost)))
    np.add.at(table, (matrix.columns.owners, matrix.columns.items), matrix.values)
    return table


def assert_no_minimal_design_is_cut_off(case, problem, columns, rows):
    table, links = dense(columns, rows), columns.links
    bits = np.array([int(problem.network.link_id(key)) for key in links.keys])
    for mask in case.minimal[:12]:
        built = mask >> bits & 1
        if not columns.oriented:
            assert (table @ built >= rows.rhs).all()
            continue
        totals = np.repeat(np.eye(len(bits)), columns.width, axis=1)  # one orientation must satisfy all rows at once
        constraints = [(table, rows.rhs, np.inf), (totals, 0, built)]
        assert milp(0 * columns.cost, integrality=1, bounds=(0, 1), constraints=constraints).success


def rows_from_random_points(formulation, columns, rng):
    separator, found = Separator(formulation, rng), [formulation.node_rows()]
    for _ in range(25):
        point = rng.choice([0, 0.5, 0.5, 1, rng.random()], len(columns.cost)) / rng.choice([1, columns.width])
        found.append(separator.rows(columns, np.maximum(point, columns.lower)))
    return Rows.joined(found)


@pytest.mark.parametrize("widest", Width)
@pytest.mark.parametrize("disjoint", ["links", "nodes"])
@pytest.mark.parametrize("kind", KINDS)
def test_no_row_cuts_off_a_minimal_design(kind, disjoint, widest):
    for seed in seeds(7):
        case = random_case(seed, kind, disjoint, best_effort=True, risks=seed % 3 == 2)
        problem = case.problem()
        if not problem.needs:
            continue
        formulation, columns = model_of(problem, widest)
        rows = rows_from_random_points(formulation, columns, np.random.default_rng(seed))
        assert_no_minimal_design_is_cut_off(case, problem, columns, rows)


@pytest.mark.parametrize("widest", Width)
@pytest.mark.parametrize("disjoint", ["links", "nodes"])
@pytest.mark.parametrize("kind", KINDS)
def test_links_that_are_no_design_violate_a_row_however_they_are_oriented(kind, disjoint, widest):
    for seed in seeds(7):
        case, rng = (
            random_case(seed, kind, disjoint, best_effort=True, risks=seed % 3 == 2),
            np.random.default_rng(seed),
        )
        problem = case.problem()
        formulation, columns = model_of(problem, widest)
        bits = np.array([int(problem.network.link_id(key)) for key in columns.links.keys])
        for mask in np.flatnonzero(~case.holds)[-150::10] | case.built:
            shares = rng.multinomial(2, np.full(columns.width, 1 / columns.width), len(bits)) / 2
            point = (shares * (mask >> bits & 1)[:, None]).ravel()
            assert case.holds[mask] or Separator(formulation, rng).rows(columns, point, strengthen=False).size


def test_two_half_triangles_joined_by_three_links_violate_a_blossom():
    prism = graph_of(*((a, b, 1) for a, b in ["ab", "bc", "ca", "de", "ef", "fd", "ad", "be", "cf"]))
    formulation, columns = model_of(sn.DesignProblem(prism))
    point = np.where((columns.links.tail < 3) == (columns.links.head < 3), 0.5, 1.0)
    rows = violated_blossoms(columns, point, formulation.instance.least_degree)
    assert {(rhs, value) for rhs, value in zip(rows.rhs, dense(columns, rows) @ point, strict=True)} == {(2, 1.5)}


@pytest.mark.parametrize("attributes", [{}, {"role": ["supply", "demand", "optional"]}, {"paths": [3, 2, 1, 0]}])
@pytest.mark.parametrize("disjoint", ["links", "nodes"])
def test_pricing_from_a_few_links_gives_the_lagrangian_bound_of_all_pairs(attributes, disjoint):
    rng = np.random.default_rng(0)
    formulation, everything = model_of(sn.DesignProblem(scattered(0, 30, **attributes), disjoint=disjoint))
    few = formulation.columns(everything.links.take(rng.random(len(everything.links.keys)) < 0.25))
    rows = rows_from_random_points(formulation, few, rng)
    duals = rng.random(rows.size) * 30 * (rng.random(rows.size) < 40 / rows.size)
    reduced = everything.cost - duals @ dense(everything, rows)

    for most in (3, 1000):
        prices = price(formulation.instance, few, rows, duals, 10.0, most, lambda: None)
        assert prices.bound == pytest.approx(duals @ rows.rhs + np.minimum(reduced, 0).sum())
        by_link = reduced.reshape(-1, few.width)
        assert prices.reduced == pytest.approx(by_link[everything.positions(prices.keys)])
    assert (by_link[~np.isin(everything.links.keys, prices.keys)] >= prices.threshold).all()
