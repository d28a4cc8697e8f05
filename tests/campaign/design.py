"""Design problems, against every set of links."""

import copy
import itertools
import math
from unittest import mock

import networkx as nx
import numpy as np
import pyomo.environ as pyo

import survinet as sn
from survinet.solvers.design.exact import branch_and_cut
from survinet.solvers.design.exact.root import solve_root
from survinet.solvers.design.heuristics import joined
from survinet.solvers.design.methods import METHODS
from tests.campaign import drawing
from tests.campaign.trial import Trial
from tests.support import exhaustive, side_constraints, steiner
from tests.support.networks import graph_of


def draw(rng):
    unit, orders = drawing.unit(rng), drawing.spread(rng)
    if copy.copy(rng).random() > 0.85:  # without a draw, so that the other cases keep their seeds
        return _upgrade(rng, unit)
    if 0.7 < copy.copy(rng).random() < 0.8:
        return _one_path(rng, unit, orders)
    usual = exhaustive.COSTS[rng.choice(["whole", "whole", "ties", "zero", "real"])]
    has_near_ties = rng.random() < 0.25

    def cost(rng):
        return drawing.stretched(rng, usual(rng), orders) * unit * (drawing.hair(rng) if has_near_ties else 1)

    kind, disjoint = rng.choice(exhaustive.KINDS), rng.choice(["links", "links", "nodes"])
    kind = "apart" if kind == "pairs" and copy.copy(rng).random() < 0.35 else kind
    best_effort, risks = rng.random() < 0.7, rng.choice([0, 0, 0, 1, 2])
    case = exhaustive.random_case(rng.random(), kind, disjoint, cost, best_effort, risks=risks)
    words = f"{kind}, {disjoint}, {risks} risks, unit {unit:g}, spread {orders}"
    has_choices = sum(a != b and not built for a, b, _, built in case.links) >= 4
    trial = (_with_side_constraints if rng.random() < 0.55 and has_choices else _plain)(rng, case, words)
    trial.may_excuse |= orders > drawing.WIDEST_SPREAD
    return trial


def _plain(rng, case, words):
    problem, optimum = case.problem(), math.inf if case.optimum is None else case.optimum
    name = rng.choice(["exact", *(name for name, method in METHODS.items() if not method.unsupported(problem))])
    options = {"method": name, "seed": rng.randrange(99)} | ({} if METHODS[name].proves else {"iterations": 3})
    options["threads"] = 1 + options["seed"] % 2
    if rng.random() < 0.2:
        options = {"solver": drawing.named_solver(rng)}
    if rng.random() < 0.2:
        options["start"] = case.ids(rng.randrange(2 ** len(case.links)))

    def value(result):
        return case.cost(mask) if case.holds[mask := case.mask(result.links)] else math.inf

    must_prove = "solver" in options or METHODS[name].proves
    kind = InTheTree if options.get("method") == "exact" and options["seed"] % 3 else Trial
    if options.get("method") == "exact" and "requirements" in case.options and options["seed"] % 2:
        kind = AsIfManyPairs
    return kind(f"{words}, {options}", problem, options, optimum, optimum, 0.0, value, must_prove)


class InTheTree(Trial):
    """The root ends after one LP, since it would close the gap of nearly any tiny problem."""

    def solve(self):
        def first_lp(milp, *_):
            return solve_root(milp, lambda *_: None, 0)

        with mock.patch.multiple(branch_and_cut, solve_root=first_lp, tightened=lambda core: core):
            return super().solve()


class AsIfManyPairs(Trial):
    """The first LP joins all ends, and its duals are cut back to what the pairs ask."""

    def solve(self):
        with mock.patch.object(joined, "_MANY_REQUIREMENTS", 0):
            return super().solve()


def _one_path(rng, unit, orders):
    """A forest, or a tree with too many terminals for the whole dynamic program."""
    usual, is_tree = exhaustive.COSTS[rng.choice(["whole", "ties", "zero", "real"])], rng.random() < 0.5
    size = rng.randint(19, 23) if is_tree else rng.randint(7, 11)
    links = steiner.random_links(rng, size, lambda rng: drawing.stretched(rng, usual(rng), orders) * unit)
    sets = [rng.sample(range(size), size - rng.randint(4, 7))] if is_tree else steiner.random_sets(rng, size)
    problem = sn.DesignProblem(graph_of(*links), requirements=steiner.requirements_of(sets))
    how = {"threads": rng.randint(1, 2), "seed": rng.randrange(99)}
    how |= {"method": "heuristic", "iterations": 3} if rng.random() < 0.2 else {}
    optimum = steiner.cheapest_forest(links, sets)
    words = f"{len(sets)} terminal sets, unit {unit:g}, spread {orders}, {how}"
    trial = Trial(words, problem, how, optimum, optimum, 1e-15 * optimum, None, "method" not in how)
    trial.may_excuse |= orders > drawing.WIDEST_SPREAD
    return trial


def _upgrade(rng, price):
    """Built links, candidates at any price and retired links among sites, with all other pairs at their distance."""
    graph, detour = nx.MultiGraph(), rng.choice([1, 1.3])
    places = {node: (rng.randint(0, 9), rng.randint(0, 9)) for node in range(rng.randint(3, 5))}
    graph.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in places.items())
    links = []
    for a, b in (rng.sample(list(places), 2) for _ in range(rng.randint(1, 4))):
        status, cost = rng.choice(["built", "planned", "planned", "retired"]), rng.randint(0, 30) * price
        graph.add_edge(a, b, status=status, price=cost)
        links += [(a, b, cost, status == "built")] * (status != "retired")
    listed = {frozenset(link[:2]) for link in links}
    pairs = [pair for pair in itertools.combinations(places, 2) if frozenset(pair) not in listed]
    links += [(a, b, price * detour * math.dist(places[a], places[b]), False) for a, b in pairs]
    options = {"paths": rng.randint(1, 3), "disjoint": rng.choice(["links", "nodes"]), "best_effort": False}
    wanted = [(a, {b}, options["paths"]) for a, b in itertools.combinations(places, 2)]
    optimum = exhaustive.Case(graph, links, wanted, options).optimum
    problem = sn.DesignProblem(sn.from_networkx(graph, price_per_km=price, detour=detour), upgrade=True, **options)
    name = rng.choice([name for name, method in METHODS.items() if not method.unsupported(problem)])
    how = {"method": name} | ({} if METHODS[name].proves else {"iterations": 3})
    optimum = math.inf if optimum is None else optimum
    return Trial(
        f"upgrade at {price:g} a km, {options} {how}",
        problem,
        how,
        optimum,
        optimum,
        1e-12 * price,
        None,
        METHODS[name].proves,
    )


def _with_side_constraints(rng, case, words):
    names = rng.sample([*side_constraints.LINEAR, "product", "spend", "spend", "loan", "loan"], rng.randint(1, 3))
    names = list(dict.fromkeys(names))
    extended = _Extended(case, rng.random(), names, complete=rng.random() < 0.1)
    options = {"solver": drawing.named_solver(rng)} if rng.random() < 0.4 else {}
    optimum = math.inf if extended.optimum is None else extended.optimum
    total = sum(link[2] for link in case.links)
    is_continuous = bool({"loan", "spare capacity"} & set(names))
    error = 1e-11 * total if "reward" in names else 1e-12 * abs(extended.optimum or 0)
    error += 2e-6 * extended.borrowed_at_optimum if "loan" in names else 0

    def value(result):
        return extended.value[mask] if extended.holds[mask := case.mask(result.links)] else math.inf

    # Where terms cancel, no tolerance of a solver is small against what is left.
    cancels = ("reward" in names and abs(optimum) < 1e-2 * total) or (is_continuous and optimum == 0)
    is_distrusted = "product" in names and "scip" not in options.get("solver", "scip")
    trial = Trial(f"{words}, {names}, {options}", extended.model, options, optimum, optimum, error, value)
    trial.may_excuse = cancels or is_distrusted
    return trial


class _Extended(side_constraints.Extended):
    def __init__(self, case, *arguments, **options):
        self.prices = [0.0 if built else float(cost) for *_, cost, built in case.links]
        super().__init__(case, *arguments, **options)

    @property
    def borrowed_at_optimum(self):
        """The size of the loan's row, of which the check allows a share."""
        return max(self._own_money, np.median(self.prices))

    def spend(self):
        """At least or at most what some design costs, give or take a hair, in a unit of its own."""
        rate = drawing.unit(self.rng)
        prices, way = [price * rate for price in self.prices], self.rng.choice([1, -1])
        limit = self._cost_of_some_design() * rate * drawing.hair(self.rng)
        self.model.rules.add(
            way * sum(price * one for price, one in zip(prices, self.build, strict=True)) <= way * limit
        )
        spent = sum(price * has for price, has in zip(prices, self.has, strict=True))
        self.holds &= way * spent <= way * limit + 1e-12 * limit

    def loan(self):
        """What is spent above some amount counts twice."""
        rate, self._own_money = drawing.unit(self.rng), self._cost_of_some_design() * self.rng.choice([0.5, 0.9, 1])
        self.model.loan = pyo.Var(bounds=(0, None))
        self.model.rules.add(self.model.cost <= self._own_money + rate * self.model.loan)
        self.model.objective.expr += rate * self.model.loan
        spent = sum(price * has for price, has in zip(self.prices, self.has, strict=True))
        self.value = self.value + np.maximum(spent - self._own_money, 0)

    def _cost_of_some_design(self):
        return self.case.cost(self.rng.choice(self.case.minimal or [0]))
