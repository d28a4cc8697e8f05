"""The root LP: cutting planes and pricing on HiGHS."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import zeros
from survinet.solvers.design.bounds.pricing import Prices
from survinet.solvers.design.exact.milp import Milp
from survinet.solvers.design.exact.relaxation import Relaxation
from survinet.solvers.design.separation.separator import Separator
from survinet.solvers.lp.loop import Round, Stall, cut_and_price

_PRICING_FREQUENCY = 8  # rounds between pricings
_STALL_ROUNDS, _STALL_SHARE = 12, 0.02  # the root ends when so many rounds have closed less than this share of the gap
_MANY_FAMILIES = 200  # with more, separation takes far longer than pricing, so each round gives its bound
_ASSUMED_GAP = 0.01  # where there is no solution yet


def solve_root(milp: Milp, follow: Callable[[Relaxation], None], most_rounds: int | None = None) -> Relaxation:
    """Raise the incumbent's bound to that of the LP over all candidates.

    ``follow`` gets the LP whenever it is priced. An LP that has no solution
    proves nothing here: that is left to the tree.
    """
    incumbent, relaxation = milp.incumbent, Relaxation(milp, milp.first_keys())
    separator = Separator(milp.formulation, milp.context.rng("root"))
    prices = Prices(-math.inf, 0.0, zeros(0), np.zeros((0, 1)))

    def is_priced(round_: Round) -> bool:
        return round_.is_last or round_.objective >= incumbent.closing_bound or round_.number % _PRICING_FREQUENCY == 1

    def prove_and_follow(round_: Round) -> None:
        nonlocal prices
        if is_priced(round_) or len(milp.formulation.families) > _MANY_FAMILIES:
            prices = relaxation.prices(0.0, milp.context.instance.node_count)
            incumbent.prove(prices.bound)
        if is_priced(round_):
            follow(relaxation)

    def price(round_: Round) -> bool:
        if is_priced(round_) and relaxation.add_cheap_links(prices):
            milp.context.log("pricing: the LP now has %d links", len(relaxation.columns.links.keys))
            return True
        if is_stale := is_priced(round_) and relaxation.scale.is_stale(milp.size):
            relaxation.rescale(milp.scale())
        return is_stale

    def gap(history: list[float]) -> float:
        return incumbent.value - history[-1] if incumbent.value < math.inf else _ASSUMED_GAP * milp.size

    with suppress(SolverError):
        cut_and_price(
            relaxation,
            lambda: separator.rows(relaxation.columns, relaxation.values, relaxation.extras),
            milp.context.clock,
            stall=Stall(_STALL_ROUNDS, _STALL_SHARE, gap),
            is_over=lambda: incumbent.is_gap_closed,
            follow=prove_and_follow,
            price=price,
            most_rounds=None if most_rounds is None else most_rounds + 1,
            log=milp.context.log,
        )
    milp.context.log("root: %d rows; cuts: %s", relaxation.rows.size, separator)
    return relaxation
