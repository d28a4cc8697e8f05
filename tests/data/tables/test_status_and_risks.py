import pytest

import survinet as sn

LINKS = "from,to,cost,{}\na,b,1,{}\nb,c,2,{}\nc,a,4,{}\nc,d,1,{}\n"


@pytest.mark.parametrize(
    ("column", "built", "links"),
    [
        (("Status", "Operational", "in service", "Under construction", "Decommissioned"), 2, 3),
        (("status", "existing", "ACTIVE", "underConstruction", "out_of_service"), 2, 3),
        (("in_service", "True", "1", "planned", "False"), 2, 3),
        (("existing", "yes", "x", "", "no"), 2, 4),
        (("status", "checked", "open", "", ""), 4, 4),
        (("built", "", "", "", ""), 4, 4),
    ],
)
def test_what_is_built_what_is_a_candidate_and_what_is_left_out(write, column, built, links):
    network = sn.read(write(LINKS.format(*column)))
    assert (sn.inspect(network).link_count, network.link_count) == (built, links)
    assert any("out of service (line 5)" in note for note in network.notes) == (links < 4)


def test_a_status_that_is_partly_unknown_is_refused_with_the_way_out(write):
    path = write(LINKS.format("status", "active", "plannd", "", ""))
    with pytest.raises(sn.InputError, match=r"line 3.*did you mean 'planned'.*--column built="):
        sn.read(path)
    assert sn.read(path, columns={"built": ""}).link_count == 4


def test_protection_uses_candidates_only_for_least_cost(write):
    network = sn.read(write(LINKS.format("built", "yes", "yes", "no", "no")))
    assert sn.solve(sn.ProtectionProblem(network, [("a", "c")])).objective == 1
    assert sn.solve(sn.ProtectionProblem(network, [("a", "c", 0)], minimize="cost")).objective == 4


def test_a_plan_with_nothing_built_is_inspected_but_not_protected(write):
    network = sn.read(write(LINKS.format("built", *["no"] * 4)))
    assert (sn.inspect(network).link_count, "no link is built" in sn.inspect(network).notes[0]) == (4, True)
    with pytest.raises(sn.InputError, match="no link is built"):
        sn.ProtectionProblem(network, [("a", "c")])


@pytest.mark.parametrize(
    ("cells", "weak"),
    [
        (("East duct;Mill bridge", "West duct", "East duct", "-"), {"East duct": 1}),
        (("east duct", "west", "duct", "quay"), {"duct": 1, "quay": 1}),
    ],
)
def test_weak_risks_by_names_with_spaces_or_without(write, cells, weak):
    found = sn.inspect(sn.read(write(LINKS.format("risk", *cells))))
    assert {one["risk"]: one["cuts_off"] for one in found.to_dict()["weak_risks"]} == weak
    assert sum(row[0] == "risk" for row in found.to_rows()) == len(weak)


def test_every_kind_of_problem_honours_a_risk(write):
    network = sn.read(write("from,to,cost,risk\na,b,1,duct\na,b,2,duct\na,b,8,\n"))
    assert sn.solve(sn.DesignProblem(network)).objective == 9
    assert sn.solve(sn.CapacityProblem(network, {("a", "b"): 1})).objective == pytest.approx(9)
    assert sn.solve(sn.ProtectionProblem(network, [("a", "b", 0)], minimize="cost")).objective == 9
    (both,) = sn.check(sn.ProtectionProblem(network, [("a", "b")]), [("a>[1]>b", "a>[2]>b")]).outages
    assert both == (("risk duct", 0.25, False),)
