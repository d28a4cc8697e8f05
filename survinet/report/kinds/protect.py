"""What is shown of protected connections."""

import numpy as np

from survinet.errors import listing
from survinet.models.path import Path
from survinet.models.protect.check import Replay
from survinet.models.protect.result import Protected, ProtectionResult
from survinet.models.result import as_record
from survinet.report.kinds.result import Parts, ResultView
from survinet.report.maps.failures import Failures, each_failure
from survinet.report.maps.scene import Scene, Stroke, Trail
from survinet.report.text.summary import some
from survinet.report.text.wording import amount, percent, printable

_MOST_LINES = 16


class ProtectionView(ResultView[ProtectionResult]):
    sheet = "connections"

    def parts(self) -> Parts:
        result = self.answer

        kinds = ["link", *["risk"] * bool(result.posed and result.posed.risks)]
        kinds += ["node"] * bool(result.posed and (result.posed.event_table.node >= 0).any())

        def lines(number: int, one: Protected) -> list[str]:
            if one.primary is None or one.backup is None:
                return [f"{number}. {one.source} to {one.target} is refused: {result.reasons[number - 1]}"]
            downs = listing(f"{outage.link}{' (preempted)' * outage.preempted}" for outage in one.outages)
            return [
                f"{number}. {one.source} to {one.target} "
                + (f"fails with probability {one.failure:.6g}" if downs else "never fails"),
                f"   primary  {result.written(one.primary)}",
                f"   backup   {result.written(one.backup)}",
                *([f"   down when a {listing(kinds, last='or')} fails: {downs}"] if downs else []),
            ]

        numbered = list(enumerate(result.connections, 1))
        if 3 * len(numbered) > _MOST_LINES:  # not all are shown, so those in trouble go first
            numbered.sort(key=lambda pair: (not pair[1].refused, -pair[1].failure))
        return Parts(
            solution=f"the paths have the objective {amount(result.objective)}",
            facts=self._facts_of_paths(),
            violations=result.violations,
            blocks=[],
            table=[],
            numeric=0,
            asked=some(
                [printable(line) for number, one in numbered for line in lines(number, one)],
                _MOST_LINES,
            ),
        )

    def tables(self) -> dict[str, list[list[object]]]:
        rows = [as_record(link) for link in self.answer.loads]
        return {"loads": [list(rows[0]), *(list(row.values()) for row in rows)]} if rows else {}

    def _facts_of_paths(self) -> list[tuple[str, str]]:
        result, facts = self.answer, []
        if result.posed and result.posed.minimize == "refused":
            facts.append(
                ("admitted", f"{sum(not one.refused for one in result.connections):,} of {len(result.connections):,}")
            )
        if (sharing := result.sharing) and sharing.saved:
            words = (
                f"takes {amount(sharing.shared)} of capacity, where dedicated backups take {amount(sharing.dedicated)}"
            )
            facts.append(("sharing", f"{words}: {percent(sharing.saved / sharing.dedicated)} less"))
        if result.posed and not result.posed.is_exclusive and (used := [one for one in result.loads if one.worst_load]):
            link = max(used, key=lambda one: one.worst_load / one.capacity)
            worst = f", and {amount(link.worst_load)} when {link.event} fails" if link.event else ""
            facts.append(
                (
                    "fullest",
                    f"{link.source}-{link.target} carries {amount(link.load)} of {amount(link.capacity)}{worst}",
                )
            )
        return facts

    def scene(self) -> Scene:
        result, problem = self.answer, self.answer.posed
        if problem is None:
            raise self._no_network()
        network, trails, all_keys = problem.network, [], problem.network.all_keys()
        users: dict[str, dict[str, str]] = {}
        for number, one in enumerate(result.connections):
            for kind, path in (("primary", one.primary), ("backup", one.backup)):
                if path is None:
                    continue
                nodes = [network.index(node, "a path") for node in path.nodes]
                keys = tuple(int(all_keys[problem.links.positions[link]]) for link in path.links)
                trails.append(Trail(number, kind, f"{number + 1}. {one.source} to {one.target}", nodes, keys))
                for link in path.links:
                    own = users.setdefault(link, {})
                    own[f"{kind}_of"] = f"{own.get(f'{kind}_of', '')} {number + 1}".strip()
        loads = {one.id: {"load": one.load, "worst_load": one.worst_load, "event": one.event} for one in result.loads}
        values = {link: users.get(link, {}) | loads.get(link, {}) for link in problem.links.ids}
        strokes = [Stroke(key, "unused", values=values[network.link_id(key)]) for key in all_keys.tolist()]
        ends = {end for one in problem.connections for end in one[:2]}
        return Scene(
            network, ["node" if node in ends else "optional" for node in range(len(network.nodes))], strokes, trails
        )

    def failures(self, scene: Scene) -> Failures:
        result, problem, failures = self.answer, self.answer.posed, Failures()
        if problem is None or not result.connections:
            return {}
        position = problem.links.positions

        def route(path: Path | None) -> tuple[int, ...]:
            return tuple(position[link] for link in path.links) if path else ()

        paths = [(route(one.primary), route(one.backup)) for one in result.connections]
        replay, labels = Replay(problem, paths), {trail.number: trail.label for trail in scene.trails}
        for key, _, lost in each_failure(scene, np.ones(len(position), dtype=bool)):
            failed, lines = set(np.flatnonzero(lost).tolist()), []
            moved = replay.serve(failed).moved
            on = ["primary" if place not in moved else "backup" if moved[place] else "" for place in range(len(paths))]
            for place, taken in sorted(moved.items()):
                is_down = all(failed & set(path) for path in paths[place])
                fate = "switches to its backup" if taken else "is down" if is_down else "is preempted"
                lines.append(f"{labels[place]} {fate}.")
            failures[key] = {"lines": lines or ["Every connection stays on its primary."], "on": on}
        return failures
