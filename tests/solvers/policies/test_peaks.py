"""The smoothed peaks that annealing keeps up to date are those of the loads, added up anew."""

import numpy as np
import pytest
from scipy.special import logsumexp

from survinet.graph.arrays import zeros
from survinet.solvers.capacity.discrete.staircases import Staircases
from survinet.solvers.policies.paths import peaks as kept
from survinet.solvers.policies.prices import Prices
from tests.support.draws import seeds

LINKS, FAILURES, SMOOTHING = 3, 6, 0.4


def tariff_at_one(normal):
    none, one = np.zeros(LINKS), np.ones(LINKS)
    stairs = Staircases(zeros(LINKS + 1), none[:0], none[:0], one)
    prices = Prices(stairs, none, none, one * np.inf, none, none, one[:1], 1.0)
    return kept.Tariff(prices, normal, 1.0, one * SMOOTHING, 1.0)


@pytest.mark.parametrize("normal", [1.0, 1.6])
@pytest.mark.parametrize("seed", seeds(4))
def test_moves_and_their_undoing_keep_the_peaks_true(seed, normal):
    rng, tariff = np.random.default_rng(seed), tariff_at_one(normal)
    is_up = np.arange(FAILURES) != np.arange(LINKS)[:, None] + 1
    peaks, loads, laid = kept.Peaks.of(1, LINKS, is_up), np.where(is_up, 0.0, -np.inf), []
    for link in range(LINKS):
        kept.add(peaks, tariff, 0, link, 5.0, 0.0, zeros(0))
    kept.settle(peaks, tariff, 0)
    kept.end_move(peaks, tariff, 0, False)
    loads += 5.0
    for _ in range(150):
        is_removal, is_undone = laid and rng.random() < 0.45, rng.random() < 0.3
        some = rng.choice(np.arange(1, FAILURES), 2, replace=False)
        link, amount, is_always, some = (
            laid[-1] if is_removal else (rng.integers(LINKS), rng.uniform(0, 3), rng.random() < 0.3, some)
        )
        foreseen = kept.added_cost(peaks, tariff, 0, link, amount, is_always, some)
        amount *= -1 if is_removal else 1
        kept.add(peaks, tariff, 0, link, amount * is_always, amount * (not is_always), some)
        risen = kept.settle(peaks, tariff, 0)
        if not is_removal and not is_always:
            assert risen == pytest.approx(foreseen, abs=1e-4)
        kept.end_move(peaks, tariff, 0, is_undone)
        if not is_undone:
            loads[link, slice(None) if is_always else some] += amount
            laid = laid[:-1] if is_removal else [*laid, (link, amount, is_always, some)]
        asked = loads * np.where(np.arange(FAILURES), 1.0, normal)
        assert peaks.highest[0] == pytest.approx(asked.max(axis=1))
        assert peaks.cost == pytest.approx(SMOOTHING * logsumexp(asked / SMOOTHING, axis=1), abs=1e-4)
