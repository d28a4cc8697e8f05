"""What is shown of a capacity plan."""

import numpy as np

from survinet.errors import counted
from survinet.models.capacity.result import CapacityResult
from survinet.report.kinds.result import Parts, ResultView
from survinet.report.maps.failures import Failures
from survinet.report.maps.scene import Scene, Stroke
from survinet.report.text.wording import aligned, amount, percent

_MOST_MOVES = 8


class CapacityView(ResultView[CapacityResult]):
    sheet = "links"

    def parts(self) -> Parts:
        result = self.answer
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

    def scene(self) -> Scene:
        result, problem = self.answer, self.answer.posed
        if problem is None:
            raise self._no_network()
        keys = problem.network.all_keys().tolist()
        widest = max((link.capacity + link.added for link in result.links), default=0.0)
        strokes = [
            Stroke(
                key,
                "capacity added" if link.added else "no capacity added",
                (link.capacity + link.added) / (widest or 1.0),
                {"capacity": link.capacity, "added": link.added, "load": link.load, "fault": link.fault},
            )
            for key, link in zip(keys, result.links, strict=False)
        ]
        nodes = ["node"] * len(problem.network.nodes)
        strokes = strokes or [Stroke(key, "link") for key in keys]
        return Scene(problem.network, nodes, strokes, widest=widest or None, directed=problem.links.directed)

    def failures(self, scene: Scene) -> Failures:
        result, problem = self.answer, self.answer.posed
        if problem is None or not result.has_routing:
            return {}
        faults, links, failures = problem.faults, problem.links, Failures()
        calm = result.loads()
        for state, name in enumerate(faults.names[1:], 1):
            loads, hit = result.loads(name), np.flatnonzero(faults.residual[state] != 1)
            moved = [link for link in np.argsort(calm - loads)[:_MOST_MOVES] if loads[link] > calm[link] * (1 + 1e-9)]
            lines = [f"All demands are carried {faults.labels[state]}."]
            lines += [
                f"{links.name(link)}: load {amount(float(f'{calm[link]:.5g}'))} → {amount(float(f'{loads[link]:.5g}'))}"
                for link in moved
            ]
            key = f"fault {name}"
            if faults.labels[state].endswith(f"of node {name}"):
                key = f"node {state - 1}"
            elif len(hit) == 1 and f"link {hit[0]}" not in failures:
                key = f"link {hit[0]}"
            failures[key] = {
                "lines": lines,
                "loads": (loads / (scene.widest or 1.0)).round(3).tolist(),
                "hit": hit.tolist(),
            }
        return failures
