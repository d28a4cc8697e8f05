"""The root LP: cutting planes and pricing on HiGHS."""

import math
from collections.abc import Callable

from survinet.errors import SolverError
from survinet.graph.arrays import Floats
from survinet.models.design.formulations.rows import Rows
from survinet.models.design.instance import Links
from survinet.solvers.design.exact.milp import Milp
from survinet.solvers.design.exact.relaxation import Relaxation
from survinet.solvers.design.separation.separator import Separator

_PRICING_FREQUENCY, _ASCENT_FREQUENCY = 8, 2  # rounds between pricings, and between renewals of the moats
_STALL_ROUNDS, _STALL_SHARE = 12, 0.02  # the root ends when so many rounds have closed less than this share of the gap
_ASSUMED_GAP = 0.01  # where there is no solution yet


def solve_root(milp: Milp, follow: Callable[[Links, Floats], None], most_rounds: int | None = None) -> Relaxation:
    """Raise the incumbent's bound to that of the LP over all candidates.

    ``follow`` gets the LP's links and how much it builds of each, whenever it is priced. An LP that has no solution
    proves nothing here: that is left to the tree.
    """
    incumbent, relaxation = milp.incumbent, Relaxation(milp, milp.first_keys())
    separator = Separator(milp.formulation, milp.context.rng("root"))
    history: list[float] = []
    rounds = 0
    while _solve(relaxation):
        rows = separator.rows(relaxation.columns, relaxation.values)
        history.append(relaxation.objective)
        milp.context.log(
            "root round %d: LP %.9g, %d rows; cuts: %s", rounds + 1, history[-1], relaxation.rows.size, separator
        )
        done = not rows.size or history[-1] >= incumbent.closing_bound or _has_stalled(history, milp)
        if done or rounds == most_rounds or rounds % _PRICING_FREQUENCY == 0:
            prices = relaxation.prices(0.0, milp.context.instance.node_count)
            incumbent.prove(prices.bound)
            follow(relaxation.columns.links, relaxation.columns.usage(relaxation.values))
            if incumbent.is_gap_closed or rounds == most_rounds:
                break
            if relaxation.add_cheap_links(prices):
                milp.context.log("pricing: the LP now has %d links", len(relaxation.columns.links.keys))
                history.clear()
            elif relaxation.scale.is_stale(milp.size):
                relaxation.rescale(milp.scale())
                history.clear()
            elif done:
                break
        if rounds and rounds % _ASCENT_FREQUENCY == 0:
            rows = Rows.joined([rows, relaxation.new_moats()])
        if len(history) > 1 and history[-1] > history[-2]:  # dropping rows with no progress could go round in circles
            relaxation.drop_old_rows()
        relaxation.add_rows(rows)
        rounds += 1
    return relaxation


def _solve(relaxation: Relaxation) -> bool:
    """Solve the LP, on more links if need be. Returns whether it has a solution."""
    while True:
        try:
            relaxation.solve()
        except SolverError as error:
            relaxation.milp.context.log("root: %s on %d links", error, len(relaxation.columns.links.keys))
            if not relaxation.add_links(relaxation.milp.more_keys(relaxation.columns.links)):
                return False
        else:
            return True


def _has_stalled(history: list[float], milp: Milp) -> bool:
    if len(history) <= _STALL_ROUNDS:
        return False
    best = milp.incumbent.value
    gap = best - history[-1] if best < math.inf else _ASSUMED_GAP * milp.size
    return history[-1] - history[-1 - _STALL_ROUNDS] <= _STALL_SHARE * gap
