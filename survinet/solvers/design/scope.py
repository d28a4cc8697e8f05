"""The problems that a method is not made for. Each function gives the reason, or None where the method serves."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from survinet.models.design.problem import DesignProblem

_MOST_FLOW_VARIABLES = 3_000_000
_MOST_LINKS = 1_000_000
_MOST_CERTIFICATE_BITS = 4_000_000_000


def flow(problem: "DesignProblem") -> str | None:
    hubs = max((need.paths for need in problem.stated_needs), default=0) if problem.disjoint == "nodes" else 1
    members = sum(len(need.members) * (hubs if need.targets is None else 1) for need in problem.stated_needs)
    size = 2 * problem.network.link_count * members * (1 + len(problem.network.risks))
    return (
        f"its model would have {size:,} variables, past {_MOST_FLOW_VARIABLES:,}"
        if size > _MOST_FLOW_VARIABLES
        else None
    )


def grasp(problem: "DesignProblem") -> str | None:
    paths = sum(
        need.paths * len(need.members) * (len(need.members) - 1 if need.targets is None else 2) // 2
        for need in problem.stated_needs
    )
    if paths * max(problem.network.link_count, 1000) > _MOST_CERTIFICATE_BITS:
        return f"it would have to keep {paths:,} paths over {problem.network.link_count:,} links"
    return _only_pairs(problem)


def x_change(problem: "DesignProblem") -> str | None:
    network = problem.network
    pairs = {frozenset(ends) for ends in zip(network.listed.tail.tolist(), network.listed.head.tolist(), strict=True)}
    size = len(network.nodes)
    if not network.all_pairs and sum(len(pair) == 2 for pair in pairs) < size * (size - 1) // 2:
        return "it needs every pair of nodes as a candidate"
    if len(network.kept):
        return "it starts from nothing, so it can't keep built or fixed links"
    if size > 2 and max((need.paths for need in problem.stated_needs), default=2) < 2:
        return "with one path, its start gives each node one link and is never connected"
    return _only_pairs(problem)


def delaunay(problem: "DesignProblem") -> str | None:
    network, needs = problem.network, problem.stated_needs
    if not network.all_pairs or len(network.listed) or network.metric is None or network.metric.matrix.size:
        return "it needs sites with places and no list of links"
    spanning = any(need.targets is None and len(need.members) == len(network.nodes) for need in needs)
    supplies = next((need.targets for need in needs if need.targets is not None), None)
    plain = len(needs) == 1 or (
        len(needs) == 2 and supplies is not None and len(supplies) + len(needs[0].members) == len(network.nodes)
    )
    if needs and (problem.disjoint != "links" or not spanning or not plain or needs[0].paths > 2):
        return "it makes two link-disjoint paths, with every site a supply or a demand, or between all sites"
    return None


def _only_pairs(problem: "DesignProblem") -> str | None:
    if problem.network.risks:
        return "it knows no shared risks"
    if any(need.targets is not None and len(need.targets) > 1 for need in problem.stated_needs):
        return "it knows requirements between pairs, not paths to any of several supplies"
    if problem.network.link_count > _MOST_LINKS:
        return f"it lists every candidate, and {problem.network.link_count:,} are more than {_MOST_LINKS:,}"
    return None
