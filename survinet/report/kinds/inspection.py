"""What is shown of an inspection."""

from survinet.errors import counted, listing
from survinet.graph.arrays import indices
from survinet.models.analysis.inspection import Inspection
from survinet.models.design.requirements.connectivity import Requirement
from survinet.report.maps.failures import Failures, connectivity_failures
from survinet.report.maps.scene import Scene, Stroke
from survinet.report.text.summary import Summary, some
from survinet.report.text.wording import aligned
from survinet.report.view import View

_MOST_SPOTS = 12


class InspectionView(View[Inspection]):
    def __init__(self, answer: Inspection) -> None:
        super().__init__(answer)
        self.network, self.notes = answer.network, answer.notes

    def summary(self) -> Summary:
        found = self.answer
        weak = f"{counted(len(found.bridges), 'bridge')} and {counted(len(found.cut_nodes), 'cut node')}"
        if found.weak_risks:
            weak = f"{weak.replace(' and', ',')} and {counted(len(found.weak_risks), 'weak risk')}"
        if found.components > 1:
            verdict = f"Not connected: {found.components:,} components, with {weak}."
        elif found.weak_spots or found.weak_risks:
            verdict = f"One failure can split this network: it has {weak}."
        else:
            risks = ", a risk" if found.network.risk_groups else ""
            verdict = f"No single failure of a link{risks} or a node splits this network."
        columns = "; ".join(name if name == header else f"{name} = {header}" for name, header in found.columns.items())
        facts = [
            *(fact for fact in found.account if fact[0] != "read as"),
            *([("columns", columns)] if columns else []),
            *([("components", f"of {listing(found.component_sizes)} nodes")] if found.components > 1 else []),
            ("connectivity", f"{counted(found.link_connectivity, 'link')}, {counted(found.node_connectivity, 'node')}"),
        ]
        named = [
            (f"node {ends[0]}" if link is None else f"link {ends[0]}-{ends[1]}", count, nodes)
            for link, ends, count, nodes in found.weak_spots[:_MOST_SPOTS]
        ]
        named += [(f"risk {one.risk}", one.count, one.cut_off) for one in found.weak_risks[:_MOST_SPOTS]]
        rows = [("if this fails", "it cuts off")]
        for what, count, nodes in sorted(named, key=lambda one: -one[1])[:_MOST_SPOTS]:
            rows.append((what, f"{count:,}: {', '.join(map(str, nodes[:3]))}{', ...' * (count > 3)}"))
        spots = some(aligned(rows), _MOST_SPOTS + 1, len(found.weak_spots) + len(found.weak_risks) + 1) if named else []
        return Summary(verdict, aligned(facts), [spots])

    def scene(self) -> Scene:
        found = self.answer
        network, bridges, cut = found.network, {spot.link: spot.count for spot in found.bridges}, set(found.cut_nodes)
        names = map(network.link_id, range(len(network.listed)))
        strokes = [
            Stroke(key, "bridge", values={"cuts_off": bridges[name]}) if name in bridges else Stroke(key, "link")
            for key, name in enumerate(names)
        ]
        return Scene(network, ["cut node" if node in cut else "node" for node in network.nodes], strokes)

    def failures(self, scene: Scene) -> Failures:
        return connectivity_failures(scene, [Requirement(2, indices(self.answer.node_count))])
