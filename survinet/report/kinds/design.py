"""What is shown of a design."""

import numpy as np

from survinet.data.network import Link, Role
from survinet.errors import counted, listing
from survinet.graph.arrays import indices
from survinet.models.design.result import DesignResult
from survinet.models.design.selection import select
from survinet.models.result import Status
from survinet.report.kinds.result import Parts, ResultView
from survinet.report.maps.failures import Failures, connectivity_failures
from survinet.report.maps.scene import Scene, Stroke
from survinet.report.text.summary import FEW, Block, some
from survinet.report.text.wording import aligned, amount, printable
from survinet.solvers.design.methods import METHODS

_MOST_UNUSED = 5_000


class DesignView(ResultView[DesignResult]):
    sheet = "links"

    def parts(self) -> Parts:
        result = self.answer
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

    def verdict(self, parts: Parts) -> str:
        result, method = self.answer, METHODS.get(self.answer.method)
        if result.status == Status.UNKNOWN and method and not method.seeks_solution:
            return f"Bound: no design costs less than {amount(result.bound)}."
        return super().verdict(parts)

    def scene(self) -> Scene:
        result, problem = self.answer, self.answer.posed
        if problem is None:
            raise self._no_network()
        network = problem.network
        keys = select(network, result.links) if result.links else network.kept
        weak = {link.id for violation in result.violations for link in violation.links}
        unused = np.setdiff1d(indices(len(network.listed)), keys)
        strokes = [
            Stroke(key, "too few paths" if network.link_id(key) in weak else "unused")
            for key in unused.tolist()
            if len(unused) <= _MOST_UNUSED or network.link_id(key) in weak
        ]
        for key, link in zip(keys.tolist(), network.named_links(keys), strict=True):
            kind = "too few paths" if link.id in weak else "built" if link.built else "new"
            strokes.append(Stroke(key, kind, values={"cost": link.cost, "built": link.built}))
        kinds = np.full(len(network.nodes), "optional", dtype=object)
        for requirement in problem.stated_needs:
            kinds[requirement.members] = kinds[
                requirement.members if requirement.targets is None else requirement.targets
            ] = "node"
        kinds[network.with_role(Role.SUPPLY)], kinds[network.with_role(Role.DEMAND)] = "supply", "demand"
        kinds[[network.index(node, "a violation") for violation in result.violations for node in violation.nodes]] = (
            "cut node"
        )
        return Scene(network, kinds.tolist(), strokes)

    def failures(self, scene: Scene) -> Failures:
        problem = self.answer.posed
        return connectivity_failures(scene, problem.needs) if problem and self.answer.links else {}


def _named(links: tuple[Link, ...]) -> str:
    return listing((f"{link.source}-{link.target}" for link in links), most=3) or "-"
