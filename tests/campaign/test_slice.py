import math

import pytest

from tests.campaign.running import KINDS, judge, trial_of
from tests.campaign.trial import FALSE_CLAIM
from tests.support.draws import seeds

ONCE_WRONG = {
    "design": [208, 210, 638, 1229, 1275],
    "capacity": [107, 209, 319, 483, 508, 636, 646, 996, 1120, 2109, 2869, 100860, 101911, 202664, 203493],
    "policies": [45, 110, 193],
}
BATCH = 12


@pytest.mark.parametrize("first", [BATCH * batch for batch in seeds(3)])
@pytest.mark.parametrize("kind", KINDS)
def test_a_slice_of_the_campaign_is_right(kind, first):
    judgements = [judge(kind, seed) for seed in range(first, first + BATCH)]
    assert [str(one) for one in judgements if one.fault] == []


@pytest.mark.parametrize(("kind", "seed"), [(kind, seed) for kind, seeds in ONCE_WRONG.items() for seed in seeds])
def test_a_delicate_case_is_right(kind, seed):
    judgement = judge(kind, seed)
    assert judgement.fault is None, str(judgement)


@pytest.mark.parametrize("kind", KINDS)
def test_the_judge_sees_a_false_claim(kind):
    trials = (trial_of(kind, seed) for seed in range(50))
    trial = next(one for one in trials if one.must_prove and 0 < one.low <= one.high < math.inf)
    result = trial.solve()
    assert trial.fault(result) is None
    for factor in (0.99, 1.01):
        trial.low = trial.high = factor * result.objective
        trial.error = 0.0
        assert trial.fault(result)[0] == FALSE_CLAIM
