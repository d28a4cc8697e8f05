"""Random rules for small design problems, each stated once for a model and once on sets of links."""

import math
import random

import numpy as np
import pyomo.environ as pyo

LINEAR = ("budget", "degree", "together", "forced", "at least", "site costs", "reward", "spare capacity")


class Extended:
    """``holds`` and ``value`` have an entry for each set of links, as a bit mask."""

    def __init__(self, case, seed, names, **options):
        self.case, self.model = case, case.problem().to_pyomo(**options)
        self.rng, masks = random.Random(seed), np.arange(2 ** len(case.links))
        self.has = [masks >> bit & 1 for bit in range(len(case.links))]
        self.build = [self.model.build[bit] for bit in range(len(case.links))]
        self.value = sum(has * float(0 if link[3] else link[2]) for has, link in zip(self.has, case.links, strict=True))
        self.holds = case.holds.copy()
        self.free = [bit for bit, (a, b, _, built) in enumerate(case.links) if a != b and not built]
        for bit, (a, b, _, built) in enumerate(case.links):
            self.holds &= (self.has[bit] == 0) | (a != b or built)
        self.model.rules = pyo.ConstraintList()
        for name in names:
            getattr(self, name.replace(" ", "_"))()

    def rule(self, statement):
        """Takes a function of a value for each link."""
        self.model.rules.add(statement(self.build))
        self.holds &= statement(self.has)

    def at(self, node):
        return [bit for bit, link in enumerate(self.case.links) if node in link[:2]]

    def budget(self):
        hours = [self.rng.randint(1, 9) for _ in self.build]
        most = int(sum(hours) * self.rng.uniform(0.4, 0.8))
        self.rule(lambda x: sum(one * built for one, built in zip(hours, x, strict=True)) <= most)

    def degree(self):
        most = self.rng.randint(2, 4)
        for links in filter(None, map(self.at, self.case.graph)):
            self.rule(lambda x, links=links: sum(x[bit] for bit in links) <= most)

    def together(self):
        for _ in range(3):
            a, b = self.rng.sample(self.free, 2)
            self.rule(lambda x, a=a, b=b: x[a] == x[b])

    def forced(self):
        for bit, value in zip(self.rng.sample(self.free, 3), (1, 1, 0), strict=True):
            self.build[bit].fix(value)
            self.holds &= self.has[bit] == value

    def at_least(self):
        self.rule(lambda x: sum(x) >= len(self.case.graph) + 2)

    def product(self):
        a, b, c, d = self.rng.sample(self.free, 4)
        self.rule(lambda x: x[a] * x[b] + x[c] * x[d] == 1)

    def site_costs(self):
        nodes, price = list(self.case.graph), self.case.links[0][2]
        self.model.open = pyo.Var(nodes, domain=pyo.Binary)
        for node in nodes:
            for bit in self.at(node):
                self.model.rules.add(self.build[bit] <= self.model.open[node])
            self.value = self.value + price * (sum(self.has[bit] for bit in self.at(node)) > 0)
        self.model.objective.expr += price * sum(self.model.open.values())

    def reward(self):
        for bit in self.rng.sample(self.free, 2):
            self.model.objective.expr -= 3 * self.case.links[bit][2] * self.build[bit]
            self.value = self.value - 3 * self.case.links[bit][2] * self.has[bit]

    def spare_capacity(self):
        """Pays for the highest degree, through a continuous variable."""
        price, self.model.highest = self.case.links[1][2], pyo.Var(bounds=(0, None))
        for node in self.case.graph:
            self.model.rules.add(sum(self.build[bit] for bit in self.at(node)) <= self.model.highest)
        self.model.objective.expr += price * self.model.highest
        degrees = [sum((self.has[bit] for bit in self.at(node)), 0 * self.has[0]) for node in self.case.graph]
        self.value = self.value + price * np.max(degrees, axis=0)

    @property
    def optimum(self):
        return self.value[self.holds].min() if self.holds.any() else None

    def assert_solved(self, result):
        if self.optimum is None:
            assert (result.status, result.objective, result.bound) == ("infeasible", None, None), result.notes
            return
        cancels = self.optimum == 0 and self.model.component("highest") is not None  # no relative gap proves a 0
        assert result.status == "optimal" or cancels, result.notes
        mask, optimum = self.case.mask(result.links), self.optimum
        assert self.holds[mask]
        assert math.isclose(result.objective, self.value[mask], rel_tol=1e-7)
        assert result.bound <= optimum + 1e-12 * abs(optimum)
        is_whole = self.model.component("highest") is None and all(link[2] % 1 == 0 for link in self.case.links)
        assert self.value[mask] <= optimum + (0 if is_whole else 1e-6 * abs(optimum))
        for bit in self.free:
            fewer = mask & ~(1 << bit)
            assert fewer == mask or not self.holds[fewer] or self.value[fewer] > self.value[mask]
