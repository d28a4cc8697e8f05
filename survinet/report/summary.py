"""A result in one screen of text, with the verdict first."""

from survinet.errors import counted
from survinet.models.design.problem import DesignProblem
from survinet.models.design.result import DesignResult
from survinet.models.result import Status
from survinet.report.wording import aligned, amount, percent, printable

_MOST_LINKS = 12
_MOST_PAIRS = 5


def summary(result: DesignResult, problem: DesignProblem | None = None) -> str:
    """The text that the command prints. With the problem, it also says what was asked."""
    blocks = [[printable(_verdict(result))], aligned(_facts(result, problem))]
    if others := result.violations[1:]:  # the first is in the verdict
        blocks.append(["Also short of paths:", *_some([f"  {printable(one)}" for one in others], _MOST_PAIRS)])
    if result.lowered:
        lines = [
            printable(f"  {a} to {'the supplies' if b is None else b}: {paths} instead of {required}")
            for a, b, required, paths in result.lowered[:_MOST_PAIRS]
        ]
        title = f"Best effort lowered {counted(len(result.lowered), 'requirement')}:"
        blocks.append([title, *_some(lines, _MOST_PAIRS, len(result.lowered))])
    new = [link for link in result.links if not link.built]
    if new and result.status != Status.INVALID:
        rows = [(link.id, link.source, link.target, amount(link.cost)) for link in new[:_MOST_LINKS]]
        blocks.append(_some(aligned([("id", "from", "to", "cost"), *rows], numeric=1), _MOST_LINKS + 1, len(new) + 1))
    if result.certificate is not None:
        lines = [printable("  " + " > ".join(map(str, path.nodes))) for path in result.certificate]
        blocks.append([f"Certificate, {counted(len(lines), 'disjoint path')}:", *lines])
    return "\n\n".join("\n".join(block) for block in blocks)


def _verdict(result: DesignResult) -> str:
    if result.status == Status.OPTIMAL:
        return f"Optimal: the design costs {amount(result.objective)}, and none is cheaper."
    if result.status == Status.FEASIBLE:
        stopped = " (interrupted)" if result.interrupted else ""
        saving = f"a better one saves {percent(result.gap)} at most"
        return f"Feasible{stopped}: the design costs {amount(result.objective)}; {saving}."
    return f"{result.status.title()}: {result.reason}"


def _facts(result: DesignResult, problem: DesignProblem | None) -> list[tuple[str, str]]:
    facts = []
    if problem is not None:
        network = problem.network
        size = f"{counted(len(network.nodes), 'node')}, {counted(network.link_count, 'link')} to choose from"
        facts += [("network", f"{network.source}: {size}"), ("required", problem.description)]
    if result.objective is not None:
        built = sum(link.built for link in result.links)
        facts.append(
            ("design", counted(len(result.links) - built, "new link") + (f", {built:,} built" if built else ""))
        )
    if result.bound is not None:
        facts.append(("bound", amount(result.bound) + ("" if result.gap is None else f" (gap {percent(result.gap)})")))
    return [*facts, ("status", f"{result.status}, by {result.method} in {result.seconds:.2f} s")]


def _some(lines: list[str], most: int, total: int | None = None) -> list[str]:
    hidden = (len(lines) if total is None else total) - most
    return lines[:most] + ([f"  ... and {hidden:,} more (-o or --json gives all)"] if hidden > 0 else [])
