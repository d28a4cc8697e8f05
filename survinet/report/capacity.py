"""The parts of a summary that are a capacity plan's own."""

from survinet.errors import counted
from survinet.models.capacity.result import CapacityResult
from survinet.report.blocks import Parts
from survinet.report.wording import aligned, amount, percent


def parts_of(result: CapacityResult) -> Parts:
    grown = sorted((link for link in result.links if link.added > 0), key=lambda link: -link.added)
    facts = [("added", f"{amount(sum(link.added for link in grown))} on {counted(len(grown), 'link')}")]
    if result.no_fault_objective is not None:
        price = percent(result.price_of_survivability)
        facts.append(("no faults", f"{amount(result.no_fault_objective)}, so surviving them adds {price}"))
    if result.any_path_objective is not None:
        facts.append(
            ("any path", f"{amount(result.any_path_objective)}, so the routes add {percent(result.omega)} (omega)")
        )
    rows = [(*link[:3], link.fault or "none", amount(link.capacity), amount(link.added)) for link in grown]
    flows = [(" > ".join(map(str, flow.nodes)), amount(flow.amount)) for flow in result.flows or ()]
    return Parts(
        solution=f"the capacities have the objective {amount(result.objective)}",
        facts=facts,
        violations=result.violations,
        blocks=[],
        table=[("id", "from", "to", "worst fault", "existing", "added"), *rows],
        numeric=2,
        asked=[] if result.flows is None else aligned([("route", "amount"), *flows], numeric=1),
    )
