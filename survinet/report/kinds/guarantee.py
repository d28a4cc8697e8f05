"""What a design survives, in a planner's words."""

from survinet.data.network import Role
from survinet.errors import counted
from survinet.models.design.problem import DesignProblem
from survinet.models.design.result import DesignResult


def guarantee(result: DesignResult) -> list[str]:
    problem = result.posed
    if problem is None:
        return []
    who, levels = _who(problem, result)
    if not levels:
        return []
    least, most = min(levels), max(levels)
    if most == 1:
        return [f"{who} gets one path, so a single failure can cut it off."]
    if least == most:
        return [f"{who} stays connected when {_any(problem, most - 1)}."]
    safe = f"{who} stays connected" if least > 1 else "Those with two or more stay connected"
    paths = f"{who} gets its own number of disjoint paths, from {least} to {most}."
    return [f"{paths} {'It' + safe.removeprefix(who) if least > 1 else safe} when {_any(problem, max(1, least - 1))}."]


def _who(problem: DesignProblem, result: DesignResult) -> tuple[str, set[int]]:
    """Who has requirements, as the subject of a sentence, and their numbers of paths."""
    needs, network = problem.needs, problem.network
    if result.stages:
        levels = {one.paths for one in result.served}
        return f"Each {'pair' if problem.requirements else 'demand'} that is served", levels
    levels = {one.paths for one in needs}
    if problem.requirements or problem.like or problem.lowered:
        return f"Each pair {'with a requirement' if problem.requirements else 'that can be joined'}", levels
    if problem.root is not None or (network.site_paths is None and len(network.with_role(Role.DEMAND))):
        fed = [one for one in needs if one.targets is not None]
        count = len(network.with_role(Role.DEMAND))
        has_single = sum(len(one.members) for one in fed) < count
        return _each(count, "demand"), {one.paths for one in fed} | ({1} if has_single else set())
    return _each(max((len(one.members) for one in needs), default=0), "site"), levels


def _each(count: int, noun: str) -> str:
    return f"The {noun}" if count == 1 else f"Each of the {counted(count, noun)}"


def _any(problem: DesignProblem, count: int) -> str:
    what = "link" if problem.disjoint == "links" else "link or other site"
    words = (
        f"any one {what} fails"
        if count == 1
        else f"any {count} {what.replace('link', 'links').replace('site', 'sites')} fail"
    )
    return words + ", or all links of one shared risk do" * bool(problem.network.risks)
