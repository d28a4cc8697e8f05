"""The parts of a summary that are a design's own."""

from survinet.data.network import Link
from survinet.errors import counted, listing
from survinet.models.design.result import DesignResult
from survinet.report.blocks import FEW, Block, Parts, some
from survinet.report.wording import aligned, amount, printable


def parts_of(result: DesignResult) -> Parts:
    new = [link for link in result.links if not link.built]
    built = len(result.links) - len(new)
    blocks: list[Block] = []
    if result.lowered:
        lines = [
            printable(f"  {a} to {'the supplies' if b is None else b}: {paths} instead of {required}")
            for a, b, required, paths in result.lowered[:FEW]
        ]
        title = f"Best effort lowered {counted(len(result.lowered), 'requirement')}:"
        blocks.append([title, *some(lines, FEW, len(result.lowered))])
    if result.alternatives:
        rows = [
            (rank, amount(one.objective), _named(one.added), _named(one.removed))
            for rank, one in enumerate(result.alternatives, 1)
        ]
        blocks.append(aligned([("design", "cost", "adds", "drops"), *rows]))
    certificate = [printable("  " + " > ".join(map(str, path.nodes))) for path in result.certificate or ()]
    return Parts(
        solution=f"the design costs {amount(result.objective)}",
        facts=[("design", counted(len(new), "new link") + (f", {built:,} built" if built else ""))],
        violations=result.violations,
        blocks=blocks,
        table=[("id", "from", "to", "cost"), *((*link[:3], amount(link.cost)) for link in new)],
        numeric=1,
        asked=[]
        if result.certificate is None
        else [f"Certificate, {counted(len(certificate), 'disjoint path')}:", *certificate],
    )


def _named(links: tuple[Link, ...]) -> str:
    return listing((f"{link.source}-{link.target}" for link in links), most=3) or "-"
