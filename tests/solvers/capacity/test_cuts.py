"""No cut family cuts off a plan that holds, and each cuts off some point."""

import itertools
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import survinet as sn
from survinet.graph.arrays import ints
from survinet.models.capacity.links import Modules
from survinet.models.capacity.selection import undominated
from survinet.solvers.capacity.discrete.pool import Pool
from survinet.solvers.capacity.discrete.purchases import Purchases
from survinet.solvers.capacity.discrete.separator import Separator
from survinet.solvers.capacity.separation.rounded_cuts import CutData, cut_rows
from survinet.solvers.capacity.separation.rounding import DenseRows, Point, rounded
from tests.support.capacities import case_with
from tests.support.draws import seeds


@pytest.mark.kernels
def test_rounding_keeps_every_whole_point():
    """Two modules on a link with a binary, one on a link without, and a continuous variable."""
    rng, cut = np.random.default_rng(0), 0
    points = np.array(
        [one for one in itertools.product(range(7), range(4), range(2), range(7)) if one[2] or not any(one[:2])]
    )
    for _ in range(150):
        row, rhs = np.append(rng.integers(0, 9, 4) * [0.7, 0.7, 0, 0.7], rng.integers(2)), rng.uniform(0.1, 20)
        values = rng.random(5) * rng.integers(0, 3, 5)
        point = Point(ints([0, 0, 0, 1, 2]), np.array([1.0, 1, 0, 1, 1]), np.arange(5) < 4, ints([2, -1, -1]), values)
        (new,), (side,) = rounded(DenseRows(row[None], np.array([rhs])), point)
        rest = np.maximum(rhs - points @ row[:4], 0.0)
        holding = np.column_stack((points, rest))[(rest == 0) | (row[4] > 0)]
        assert (holding @ new >= side - 1e-9).all()
        cut += row @ values >= rhs and new @ values < side - 1e-3
    assert cut > 3


def test_a_whole_point_that_no_rounding_cuts_off_is_cut_off_by_the_row_itself():
    point = Point(ints([0, 0]), np.array([3.0, 10.0]), np.array([True, True]), ints([-1]), np.array([8.0, 6.0]))
    rows = rounded(DenseRows(point.size[None], np.array([86.0])), point)
    assert rows.violation(point.values) > 0.1
    assert rows.violation(np.array([2.0, 8.0])) <= 1e-9


def least_of(row, case, purchases, ids, modules, unit):
    """The lowest left side that any plan has, by the model of all paths."""
    form = case.path_form("cost", modules)
    keys = [
        (ids[link], size if size else "opened") if modules or not size else ids[link]
        for link, size in zip(purchases.link, purchases.size, strict=True)
    ]
    places, cost, high = [form.columns[key] for key in keys], np.zeros(len(form.cost)), form.high.copy()
    high[
        [place for key, place in form.columns.items() if form.whole[place] and key[1] != "opened" and key not in keys]
    ] = 0
    cost[places] = row / np.where(purchases.integer, 1.0, unit)
    rows = LinearConstraint(form.matrix, form.lower, form.upper)
    return milp(
        cost, constraints=rows, bounds=Bounds(form.low, high), integrality=form.whole, options={"mip_rel_gap": 0}
    ).fun


@pytest.mark.parametrize(
    ("modules", "options"),
    [(True, ()), pytest.param(True, ("setup", "tables"), marks=pytest.mark.kernels), (False, ("setup", "best_effort"))],
)
def test_no_family_cuts_off_a_plan(modules, options, opened):
    families = Counter()
    for seed in seeds(10):
        case, rng = case_with(seed, *options), np.random.default_rng(seed)
        if case.optimum(modules=modules) is None:
            continue
        context = opened(case.problem(modules=modules))
        purchases = Purchases(context)
        separator = Separator(context, purchases, CutData.of(context.problem), Pool(len(purchases.cost)), 0)

        def judge(name, rows, values, effort, case=case, context=context, purchases=purchases):
            for place in np.argsort(-rows.violation(values))[: 4 if name == "cut-set" else 1]:
                if rows.violation(values)[place] > 1e-3:
                    families[name] += 1
                    least = least_of(
                        rows.matrix[place], case, purchases, context.problem.link_ids, modules, context.unit
                    )
                    assert least >= rows.rhs[place] * (1 - 1e-5) - 1e-5
            return rows

        separator._kept = judge
        values = np.minimum(
            purchases.values(context.incumbent.solution or context.router.plan(context.top))
            * rng.random(len(purchases.cost)),
            1.5,
        )
        separator.combinatorial(values, 2)
        separator.residual_capacity(values)
        separator.metric(context.router.first_cuts(purchases.added(values), 2), values)
    assert families.keys() >= {"cut-set", "3-partition", "residual capacity", "metric", *["spanning"] * modules}


def test_the_modules_that_are_kept_cover_any_need_as_cheaply_as_all():
    rng = random.Random(0)
    for _ in range(40):
        sizes, costs = np.array([[rng.randint(1, 9), rng.randint(1, 12)] for _ in range(4)], dtype=float).T
        top = rng.randint(3, 12)
        kept = undominated(Modules(ints([0] * 4), sizes, costs), np.array([float(top)]), np.array([np.inf]))
        cheapest = np.zeros((2, top + 1))
        for need, (way, offers) in itertools.product(range(1, top + 1), enumerate([range(4), kept])):
            cheapest[way, need] = min(costs[one] + cheapest[way, max(0, need - int(sizes[one]))] for one in offers)
        assert (cheapest[0] == cheapest[1]).all()


def test_demands_that_fill_little_of_a_module_need_a_spanning_tree_of_them():
    graph = nx.complete_graph(8)
    for a, b in graph.edges:
        graph.edges[a, b].update(modules=[(1000, (7 * a + 11 * b) % 13 + 5)], weight=(7 * a + 11 * b) % 13 + 5)
    result = sn.solve(sn.CapacityProblem(graph, {(0, b): 1 for b in range(1, 8)}, faults="none", modules=True))
    assert (result.status, result.objective) == ("optimal", nx.minimum_spanning_tree(graph).size("weight"))


@pytest.mark.kernels
def test_fractions_of_modules_on_many_links_do_not_protect_each_other(opened):
    """Two of the six links, of which either may fail, need a module each. Fractions keep each fault's own row."""
    graph = nx.MultiGraph([("a", "b", {"modules": [(10, 1)]})] * 6)
    context = opened(sn.CapacityProblem(graph, {("a", "b"): 9}, modules=True))
    point = Purchases(context).point(np.full(6, 0.3))
    rows = cut_rows(CutData.of(context.problem), point, np.array([[True, False]]), ints([0]))
    assert rows.violation(point.values) > 0
    assert rows.violation(np.array([1.0, 1, 0, 0, 0, 0])) <= 1e-9
