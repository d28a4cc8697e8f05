"""The compact flow model: complete as it stands, but large, and with a weak relaxation.

minimize    Σ cost(e) · build(e)
subject to  k units of each commodity flow from its member to its roots,
            flow(e→) + flow(e←) ≤ build(e)      for each commodity and link, and
            flow into v ≤ 1                     for each commodity and other node, where paths are node-disjoint.
"""

from collections.abc import Callable

import pyomo.environ as pyo

from survinet.graph.arrays import Floats
from survinet.models.design.instance import Instance, Links


def flow_model(instance: Instance, links: Links, cost: Floats, checkpoint: Callable[[], None]) -> pyo.ConcreteModel:
    """The model on these links, whose variables ``build`` are indexed by position. It has one block per commodity."""
    model = pyo.ConcreteModel("design")
    model.links = pyo.RangeSet(0, len(links.keys) - 1)
    model.build = pyo.Var(model.links, bounds=lambda _, link: (int(links.kept[link]), 1), domain=pyo.Binary)
    model.cost = pyo.Objective(expr=pyo.quicksum(price * model.build[link] for link, price in enumerate(cost.tolist())))

    arcs_out: dict[int, list[tuple[int, int]]] = {}
    for link, ends in enumerate(zip(links.tail.tolist(), links.head.tolist(), strict=True)):
        for way, node in enumerate(ends):
            arcs_out.setdefault(node, []).append((link, way))
    commodities = [(need, member) for need in instance.needs for member in need.members.tolist()]

    def commodity(block: pyo.Block, position: int) -> None:
        checkpoint()
        need, member = commodities[position]
        block.flow = pyo.Var(model.links, (0, 1), bounds=(0, 1))
        block.built = pyo.Constraint(
            model.links, rule=lambda _, e: block.flow[e, 0] + block.flow[e, 1] <= model.build[e]
        )
        block.balance, block.visit = pyo.ConstraintList(), pyo.ConstraintList()
        for node in sorted(arcs_out.keys() - set(need.roots.tolist())):
            leaving = pyo.quicksum(block.flow[link, way] for link, way in arcs_out[node])
            entering = pyo.quicksum(block.flow[link, 1 - way] for link, way in arcs_out[node])
            block.balance.add(leaving - entering == (need.paths if node == member else 0))
            if instance.node_disjoint:
                block.visit.add(entering <= 1)

    model.commodity = pyo.Block(range(len(commodities)), rule=commodity)
    return model
