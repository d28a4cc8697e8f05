"""The rows of the cut model with a budget: those that it starts with, and those that a point violates."""

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints, Ragged, indices, totals
from survinet.models.design.formulations.budget_cut import BudgetModel
from survinet.models.design.formulations.rows import CROSSING, Rows
from survinet.models.tolerances import VIOLATION
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.design.separation.connectivity import CREEPS, partial_cuts

_KNAPSACK_SIZE, _KNAPSACK_SLACK = 256.0, 1e-7
"""The right side that a solver sees, and the share that is added, so that no tolerance cuts off a plan that fits."""


def knapsack(weights: Floats, limit: float) -> Cuts:
    """Rows that every binary point with weights · point ≤ limit meets. A point that meets them may be a hair over."""
    is_over, limit = weights > limit, limit if (weights % 1).any() else float(np.floor(limit))
    shares = np.where(is_over, 0.0, weights) / (limit or 1.0)
    counted, over = np.flatnonzero(shares > _KNAPSACK_SLACK / 10), np.flatnonzero(is_over)
    values = np.hstack((shares[counted] * _KNAPSACK_SIZE, np.ones(len(over))))
    rows = Cuts(np.array([-_KNAPSACK_SIZE * (1 + _KNAPSACK_SLACK), 0.0]), Ragged.of([counted, over]), -values)
    return rows.take(np.flatnonzero(rows.columns.sizes))


def at_most(variables: Flags, count: float) -> Cuts:
    own = np.flatnonzero(variables)
    return Cuts(np.array([-float(count)]), Ragged.of([own]), -np.ones(len(own)))


def budget_rows(model: BudgetModel) -> Cuts:
    stages = np.eye(model.instance.stages)[:, :, None]
    return Cuts.joined(
        [
            knapsack(model.spread(model.links.cost * stage, 0.0), money)
            for stage, money in zip(stages, model.instance.money, strict=True)
        ]
    )


def node_rows(model: BudgetModel) -> Cuts:
    """Those of each demand's own member."""
    plain = [(family, own) for family, own in model.families if not family.blocks and not len(family.lost)]
    rows = Rows.joined([Rows.at_nodes(float(family.rhs), family.shape, family.members) for family, _ in plain])
    cuts = _if_served(model, rows, np.hstack([own for _, own in plain]))
    return Cuts.joined([_at_stage(model, cuts, stage) for stage in range(model.instance.stages)])


def separate(model: BudgetModel, point: Floats, rng: np.random.Generator, creeping: Flags | None = None) -> Cuts:
    """Where there is no row for an integral point, it is a plan, but for the knapsacks' slack.

    Of several violated cuts, those with few of the ``creeping`` links are tried first.
    """
    found = [_between_stages(model, point)]
    for stage, (values, unserved) in enumerate(zip(*model.split(point), strict=True)):
        rows = [_connectivity(model, values, unserved, rng, creeping), _one_direction(model, values)]
        rows += [_dead_ends(model, values, unserved), _served_by_a_link(model, values, unserved)]
        found.append(_at_stage(model, Cuts.joined(rows), stage))
    return Cuts.joined(found).violated_by(point)


def _connectivity(
    model: BudgetModel, values: Floats, unserved: Floats, rng: np.random.Generator, creeping: Flags | None
) -> Cuts:
    creeps = [] if creeping is None else [np.repeat(creeping, model.columns.width) * creep for creep in CREEPS]
    none = np.zeros(len(values))
    for creep, blocks in (*((creep, False) for creep in creeps), (none, False), (none, True)):
        families = [(family, own) for family, own in model.families if family.blocks == blocks]
        rows, demands = partial_cuts(model.columns, values + creep, families, 1.0 - unserved, rng)
        if len(cuts := _if_served(model, rows, demands).violated_by(np.hstack((values, unserved)))):
            break
    return cuts


def _if_served(model: BudgetModel, rows: Rows, demands: Ints) -> Cuts:
    return Cuts(rows.rhs, *model.columns.matrix(rows)).with_terms(model.first_demand + demands, rows.rhs)


def _at_stage(model: BudgetModel, cuts: Cuts, stage: int) -> Cuts:
    return Cuts(cuts.rhs, Ragged(cuts.columns.start, cuts.columns.items + stage * model.per_stage), cuts.values)


def _short_rows(rhs: float, variables: Ints, values: list[float]) -> Cuts:
    """With a row of ``variables`` for each, and the same ``values`` in all."""
    count = len(variables)
    return Cuts(np.full(count, rhs), Ragged.sized([len(values)] * count, variables.ravel()), np.tile(values, count))


def _columns_of(model: BudgetModel, links: Ints) -> Ints:
    return links[:, None] * model.columns.width + indices(model.columns.width)


def _between_stages(model: BudgetModel, point: Floats) -> Cuts:
    """What is built stays, and what is served stays so."""
    (values, unserved), step = model.split(point), model.per_stage
    group = 1 if model.is_one_tree else model.columns.width
    amounts = values.reshape(len(values), -1, group).sum(axis=2)
    is_new = np.repeat(~model.links.kept, model.columns.width // group)
    stage, first = np.nonzero((amounts[:-1] > amounts[1:] + VIOLATION) & is_new)
    built = (stage * step + first * group)[:, None] + indices(group)
    stage, demand = np.nonzero(unserved[1:] > unserved[:-1] + VIOLATION)
    waiting = (stage * step + model.first_demand + demand)[:, None]
    return _short_rows(0.0, np.hstack((built, built + step)), [-1.0] * group + [1.0] * group).followed_by(
        _short_rows(0.0, np.hstack((waiting, waiting + step)), [1.0, -1.0])
    )


def _one_direction(model: BudgetModel, values: Floats) -> Cuts:
    both_ways = np.flatnonzero(model.columns.total(values) > 1.0 + VIOLATION)
    return _short_rows(-1.0, _columns_of(model, both_ways), [-1.0] * model.columns.width)


def _served_by_a_link(model: BudgetModel, values: Floats, unserved: Floats) -> Cuts:
    links, used = model.links, model.columns.total(values)
    new = np.tile(np.flatnonzero((used > VIOLATION) & ~links.kept), 2)
    demand = model.served_by_any_link[np.hstack((links.tail[new[: len(new) // 2]], links.head[new[: len(new) // 2]]))]
    wrong = (demand >= 0) & (used[new] + unserved[demand] > 1.0 + VIOLATION)
    variables = np.column_stack((_columns_of(model, new[wrong]), model.first_demand + demand[wrong]))
    return _short_rows(-1.0, variables, [-1.0] * (model.columns.width + 1))


def _dead_ends(model: BudgetModel, values: Floats, unserved: Floats) -> Cuts:
    """For the nodes at which at most one demand with one path ends, each with its most used new link."""
    columns, links, demands = model.columns, model.links, model.instance.demands
    used, size, single = columns.total(values), columns.node_count, np.flatnonzero(demands.paths == 1)
    ends, ending = np.hstack((demands.member[single], demands.target[single])), np.full(size, -1)
    ending[ends] = np.tile(single, 2)
    new = np.flatnonzero((used > VIOLATION) & ~links.kept)
    new, best = new[np.argsort(used[new])], np.full(size, -1)
    best[np.column_stack((links.tail[new], links.head[new])).ravel()] = np.repeat(new, 2)
    degree = totals(links.tail, used, size) + totals(links.head, used, size)
    spare = degree + np.where(ending >= 0, 1.0 - unserved[ending], 0.0) - 2 * used[best]
    nodes = np.flatnonzero((best >= 0) & (spare < -VIOLATION) & (np.bincount(ends, minlength=size) <= 1))
    lists, ones = columns.matrix(Rows.at_nodes(0.0, CROSSING, nodes))
    rows = Cuts(
        np.zeros(len(nodes)), lists, np.where(lists.items // columns.width == best[nodes][lists.owners], -ones, ones)
    )
    is_end = ending[nodes] >= 0
    at_ends = rows.take(np.flatnonzero(is_end))
    at_ends = Cuts(at_ends.rhs - 1.0, at_ends.columns, at_ends.values)
    return rows.take(np.flatnonzero(~is_end)).followed_by(
        at_ends.with_terms(model.first_demand + ending[nodes[is_end]], -np.ones(len(at_ends)))
    )
