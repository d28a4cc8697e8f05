"""Small random problems with a budget, and their answers from trying every chain of sets of links."""

import math
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np

import survinet as sn
from tests.support import exhaustive


@dataclass
class BudgetCase:
    """The rows of ``case.wanted`` are the demands, with these ``values``."""

    case: exhaustive.Case
    values: list
    totals: list

    def problem(self):
        return sn.DesignProblem(self.case.graph, **self.case.options, budget=self.totals)

    @cached_property
    def costs(self):
        return np.array(list(map(self.case.cost, range(2 ** len(self.case.links)))))

    @cached_property
    def unserved(self):
        """The value that each set of links leaves."""
        lost = np.zeros(len(self.costs))
        for counts, (*_, paths), value in zip(self.case.counts, self.case.wanted, self.values, strict=True):
            lost += value * (counts < (max(1, min(paths, counts[-1])) if self.case.options["best_effort"] else paths))
        return lost[np.arange(len(lost)) | self.case.built]

    @cached_property
    def by_last_stage(self):
        """For each set of links, the least objective of the chains that end in it."""
        best = np.zeros(len(self.costs))
        for total in self.totals:
            for bit in range(len(self.case.links)):
                halves = best.reshape(-1, 2, 2**bit)
                halves[:, 1] = halves.min(axis=1)
            best = np.where(self.costs <= total * (1 + 1e-12), best + self.unserved, math.inf)
        return best

    @property
    def optimum(self):
        return float(self.by_last_stage.min())

    @property
    def cheapest(self):
        return float(self.costs[self.by_last_stage <= self.optimum * (1 + 1e-12)].min())

    def value(self, result):
        """Infinite for a plan that overspends, or that is said to be the cheapest of equals and is not."""
        stages = range(1, len(self.totals) + 1)
        masks = [self.case.mask(link for link in result.links if (link.stage or 1) <= stage) for stage in stages]
        is_over = any(self.costs[mask] > total * (1 + 1e-12) for mask, total in zip(masks, self.totals, strict=True))
        objective = math.fsum(self.unserved[masks])
        is_claimed = result.details["cheapest_proven"] and objective <= self.optimum * (1 + 1e-12)
        return math.inf if is_over or (is_claimed and result.spent > self.cheapest * (1 + 1e-6)) else objective


def random_budget(rng, kind, disjoint, costs="whole", value=lambda rng: rng.choice([0, 1, 1, 2, 5, 9]), **options):
    """``kind`` is pairs, apart or roles. Each total is what some set of links costs, times ``hair``."""
    stages, hair = options.pop("stages", 1), options.pop("hair", 1)
    wanted = []
    while not wanted:
        case = exhaustive.random_case(rng.random(), kind, disjoint, costs, **{"best_effort": False} | options)
        roles = nx.get_node_attributes(case.graph, "role")
        demands = sum(role == "demand" for role in roles.values()) if roles else None
        wanted = case.wanted = [one for one in case.wanted[:demands] if one[2]]
    values = [value(rng) for _ in wanted]
    if roles:
        nx.set_node_attributes(case.graph, {one[0]: own for one, own in zip(wanted, values, strict=True)}, "value")
    else:
        case.options["requirements"] = [(a, b, k, own) for (a, (b,), k), own in zip(wanted, values, strict=True)]
    sets = (
        sum((rng.random() < share) << bit for bit in range(len(case.links))) for share in np.linspace(0.45, 0.2, stages)
    )
    return BudgetCase(case, values, sorted(case.cost(mask) * hair for mask in sets))
