import pytest

import survinet as sn


@pytest.mark.parametrize("kind", ["sites", "supply-demand", "steiner"])
def test_a_seed_fixes_an_instance_that_can_be_solved(kind):
    made = sn.generate(kind, 20, seed=3)
    assert made.text == sn.generate(kind, 20, seed=3).text != sn.generate(kind, 20, seed=4).text
    assert sn.solve(sn.DesignProblem(made.network, paths=1)).status == "optimal"


@pytest.mark.parametrize(("share", "demands"), [(0, 0), (0.9, 18), (1, 19)])
def test_the_share_of_demands_is_kept_but_for_one_supply(share, demands):
    assert sn.generate("supply-demand", 20, demand=share).text.count(",demand") == demands


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [("site", {}, "did you mean"), ("sites", {"links": 9}, "no meaning"), ("steiner", {"links": 46}, "from 9 to 45")],
)
def test_what_cannot_be_made_is_refused(kind, options, message):
    with pytest.raises(sn.InputError, match=message):
        sn.generate(kind, 10, **options)
