import pytest

import survinet as sn
from tests.support.networks import graph_of

PROBLEM = sn.DesignProblem(graph_of(("a", "b", 1), ("b", "c", 2), ("c", "a", 3), ("a", "b", 4)))
EVERY_LINK = [("a", "b"), ("b", "c"), ("c", "a"), ("a", "b")]


def test_a_users_function_gets_each_seed_and_is_measured_against_the_optimum():
    table = sn.compare(PROBLEM, {"mine": lambda _, seed: EVERY_LINK[: 3 + seed % 2], "theirs": "grasp"}, runs=4, seed=5)
    mine, theirs = table.standings
    assert (table.optimum, mine.best, mine.mean, mine.worst, mine.gap, mine.hits) == (6, 6, 8, 10, 0.25, 2)
    assert (theirs.method, theirs.hits) == ("theirs", 4)


@pytest.mark.parametrize(
    ("function", "invalid", "unsolved", "reason"),
    [
        (lambda _: EVERY_LINK[:2], 2, 0, "only 1 exists"),
        (lambda _: [("a", "z")], 2, 0, "'z' is not a node"),
        (lambda _: None, 0, 2, "returned nothing"),
        (lambda _: 1 / 0, 0, 2, "ZeroDivisionError"),
    ],
)
def test_a_function_that_fails_is_reported_as_such_and_stops_nothing(function, invalid, unsolved, reason):
    table = sn.compare(PROBLEM, [function, "exact"], runs=2)
    failed, exact = table.standings
    assert (failed.invalid, failed.unsolved, failed.best, failed.hits, exact.hits) == (invalid, unsolved, None, 0, 2)
    assert reason in sn.summary(table)


def test_a_method_that_cannot_run_is_refused_before_any_does():
    calls = []
    with pytest.raises(sn.InputError, match="delaunay does not serve"):
        sn.compare(PROBLEM, [calls.append, "delaunay"])
    assert not calls


def test_ctrl_c_keeps_the_methods_that_are_done():
    def impatient(_):
        raise KeyboardInterrupt

    table = sn.compare(PROBLEM, ["exact", impatient])
    assert (table.interrupted, [one.method for one in table.standings]) == (True, ["exact"])
