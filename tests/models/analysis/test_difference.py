import json
from pathlib import Path

import networkx as nx
import pytest

import survinet as sn
from tests.support.networks import SQUARE, graph_of

RELEASED = Path(__file__).parents[2] / "compatibility/271fe55/results"


def test_links_are_matched_by_their_ends_across_files(write, command, tmp_path):
    other = write("from,to,cost\nb,a,1\nd,c,3\nc,b,2\nd,b,1\na,d,5\n", "other.csv")
    command("design", write(SQUARE), "-o", a := tmp_path / "a.json")
    command("design", other, "--paths", 1, "-o", b := tmp_path / "b.json")
    assert command("diff", a, b)[1].startswith("B adds 1 link and drops 2 links, and costs 6 less (60.00%).")
    found = json.loads(command("diff", a, b, "--json")[1])
    assert [(one["change"], one["extra"]) for one in found["changes"]] == [
        ("removed", -4),
        ("removed", -3),
        ("added", 1),
    ]


def test_of_parallel_links_the_like_ones_are_matched():
    one, two = (sn.solve(sn.DesignProblem(graph_of(("a", "b", 7), ("a", "b", 2)), paths)) for paths in (1, 2))
    assert [(change.change, change.extra) for change in sn.diff(one, two).changes] == [("added", 7)]


def test_capacities_differ_by_what_they_cost():
    ring = graph_of(("a", "b", 1), ("b", "c", 2), ("c", "a", 3))
    found = sn.diff(*(sn.solve(sn.CapacityProblem(ring, [("a", "b", amount)])) for amount in (1, 3)))
    assert [(one.a, one.b) for one in found.changes] == [("adds 1", "adds 3")] * 3
    assert sum(one.extra for one in found.changes) == pytest.approx(found.extra)


def test_a_connection_that_takes_other_paths_is_shown_with_both(tmp_path):
    rows = ([{"from": "a", "to": "b", "primary": path}] for path in ("a>b", "a>c>b"))
    found = sn.diff(*(sn.solve(sn.ProtectionProblem(nx.cycle_graph("abc"), one)) for one in rows))
    assert [one.b for one in found.changes] == ["a > c > b; backup a > b"]
    assert "B reroutes 1 connection" in sn.summary(found)
    sn.save(found, tmp_path / "out.html")
    assert "a to b, in B" in (tmp_path / "out.html").read_text("utf-8")


@pytest.mark.parametrize("name", ["design", "capacity", "modules", "protect"])
def test_a_released_result_is_the_same_as_itself(command, name, tmp_path):
    code, output, _ = command("diff", *[RELEASED / f"{name}.json"] * 2, "-o", tmp_path / "out.html")
    assert (code, output[:21]) == (0, "A and B have the same")


@pytest.mark.parametrize(("other", "words"), [("protect.json", "two of one kind"), ("design.csv", "-o result.json")])
def test_what_cannot_be_compared_is_refused(command, other, words):
    code, _, errors = command("diff", RELEASED / "design.json", RELEASED / other)
    assert code == 2
    assert words in errors
