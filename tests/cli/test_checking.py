import json
import re

import pytest

from tests.support.networks import SQUARE

PARALLEL = "from,to,cost\ns,t,2\ns,t,5\ns,t,7\n"


@pytest.mark.parametrize("ending", ["json", "csv"])
def test_a_saved_result_checks_as_optimal_and_serves_as_a_start(command, tmp_path, ending):
    saved = tmp_path / f"design.{ending}"
    best = json.loads(command("design", "example:europe", "-o", saved, "--json")[1])
    for options in (["--check", saved], ["--start", saved, "--time-limit", 0]):
        code, output, _ = command("design", "example:europe", *options, "--json")
        assert (code, json.loads(output)["links"]) == (0, best["links"])


@pytest.mark.parametrize(
    ("design", "cost"),
    [
        ("from,to\ns,t\nt,s\n", 7),
        ("id\n2\n3\n", 12),
        ("from,to,cost\ns,t,7\ns,t,2\n", 9),
        ("id,from,to\n3,s,t\n,s,t", 9),
    ],
)
def test_a_table_names_parallel_links_by_id_by_cost_or_cheapest_first(command, write, design, cost):
    result = json.loads(command("design", write(PARALLEL), "--check", write(design, "mine.csv"), "--json")[1])
    assert (result["objective"], result["bound"], result["violations"]) == (cost, 7, [])


def test_a_design_that_does_not_hold_exits_1_with_its_violations(command, write):
    code, output, _ = command("design", write(SQUARE), "--check", write("from,to\na,b\nb,c\nc,a\nc,d\n", "mine.csv"))
    assert (code, output.split(":")[0]) == (1, "Invalid")
    assert "link c-d" in output


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ("from,to\nb,d\n", "line 2: .* has no link between"),
        ('{"format": 2, "links": []}', "later version"),
        ('{"problem": "protect"}', "give one of design"),
        ('{"links": [1]}', "no list of links"),
        ('{"links": [{"from": ["a"], "to": "b"}]}', "link 1: .* is not a node"),
        ("{\n broken", "line 2: this is not valid JSON"),
    ],
)
def test_a_design_that_cannot_be_read_is_refused(command, write, design, message):
    code, _, errors = command("design", write(SQUARE), "--check", write(design, "mine.txt"))
    assert (code, bool(re.search(message, errors))) == (2, True)


def test_the_bound_alone_exits_0(command, write):
    code, output, _ = command("design", write(SQUARE), "--method", "bound")
    assert (code, output.splitlines()[0]) == (0, "Bound: no design costs less than 10.")


def test_compare_prints_a_row_for_each_method(command, write, tmp_path):
    code, output, _ = command(
        "design", write(SQUARE), "--compare", "exact,grasp", "--runs", 3, "-o", tmp_path / "c.csv"
    )
    assert (code, output.splitlines()[0], output.count("3/3")) == (0, "The optimum is 10.", 2)
    assert (tmp_path / "c.csv").read_text().splitlines()[2].startswith("grasp,3,10.0,10.0,10.0,")


def test_generated_files_are_solved_as_they_are(command, tmp_path):
    graph, needs = tmp_path / "g.stp", tmp_path / "needs.csv"
    assert (
        command("generate", "steiner", "--nodes", 20, "--most-paths", 3, "--requirements", needs, "-o", graph)[0] == 0
    )
    assert "for 10 pairs" in command("design", graph, "--requirements", needs, "--best-effort")[1]
    assert command("generate", "sites", "--nodes", 3)[1].count("\n") == 4
