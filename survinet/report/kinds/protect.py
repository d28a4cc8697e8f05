"""What is shown of protected connections."""

import numpy as np

from survinet.errors import listing
from survinet.models.protect.check import serve
from survinet.models.protect.result import Protected, ProtectionResult
from survinet.report.kinds.result import Parts, ResultView
from survinet.report.maps.failures import Failures, each_failure
from survinet.report.maps.scene import Scene, Stroke, Trail
from survinet.report.text.summary import some
from survinet.report.text.wording import amount, printable

_MOST_LINES = 16


class ProtectionView(ResultView[ProtectionResult]):
    sheet = "connections"

    def parts(self) -> Parts:
        result = self.answer

        has_risks = bool(result.posed and result.posed.risks)

        def lines(number: int, one: Protected) -> list[str]:
            downs = listing(f"{outage.link}{' (preempted)' * outage.preempted}" for outage in one.outages)
            return [
                f"{number}. {one.source} to {one.target} "
                + (f"fails with probability {one.failure:.6g}" if downs else "never fails"),
                f"   primary  {result.written(one.primary)}",
                f"   backup   {result.written(one.backup)}",
                *([f"   down when a link{' or risk' * has_risks} fails: {downs}"] if downs else []),
            ]

        return Parts(
            solution=f"the paths have the objective {amount(result.objective)}",
            facts=[],
            violations=result.violations,
            blocks=[],
            table=[],
            numeric=0,
            asked=some(
                [printable(line) for number, one in enumerate(result.connections, 1) for line in lines(number, one)],
                _MOST_LINES,
            ),
        )

    def scene(self) -> Scene:
        result, problem = self.answer, self.answer.posed
        if problem is None:
            raise self._no_network()
        network, trails, all_keys = problem.network, [], problem.network.all_keys()
        users: dict[str, dict[str, str]] = {}
        for number, one in enumerate(result.connections):
            for kind, path in (("primary", one.primary), ("backup", one.backup)):
                nodes = [network.index(node, "a path") for node in path.nodes]
                keys = tuple(int(all_keys[problem.links.positions[link]]) for link in path.links)
                trails.append(Trail(number, kind, f"{number + 1}. {one.source} to {one.target}", nodes, keys))
                for link in path.links:
                    own = users.setdefault(link, {})
                    own[f"{kind}_of"] = f"{own.get(f'{kind}_of', '')} {number + 1}".strip()
        strokes = [Stroke(key, "unused", values=users.get(network.link_id(key), {})) for key in all_keys.tolist()]
        ends = {end for one in problem.connections for end in one[:2]}
        return Scene(
            network, ["node" if node in ends else "optional" for node in range(len(network.nodes))], strokes, trails
        )

    def failures(self, scene: Scene) -> Failures:
        result, problem, failures = self.answer, self.answer.posed, Failures()
        if problem is None or not result.connections:
            return {}
        position = {name: place for place, name in enumerate(problem.links.ids)}
        paths = [
            (tuple(position[link] for link in one.primary.links), tuple(position[link] for link in one.backup.links))
            for one in result.connections
        ]
        for key, _, lost in each_failure(scene, np.ones(len(position), dtype=bool)):
            failed, on, lines = set(np.flatnonzero(lost).tolist()), [], []
            for trail, (primary, backup), taken in zip(
                scene.trails[::2], paths, serve(problem, paths, failed), strict=True
            ):
                on.append("primary" if taken == primary else "backup" if taken else "")
                if taken is None:
                    down = failed & set(primary) and failed & set(backup)
                    lines.append(f"{trail.label} is {'down' if down else 'preempted'}.")
                elif taken != primary:
                    lines.append(f"{trail.label} switches to its backup.")
            failures[key] = {"lines": lines or ["Every connection stays on its primary."], "on": on}
        return failures
