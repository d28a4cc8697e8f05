"""What is shown of a capacity plan."""

from collections import Counter

import numpy as np

from survinet.errors import counted, listing
from survinet.graph.arrays import Floats
from survinet.models.capacity.result import CapacityResult
from survinet.report.kinds.result import Parts, ResultView
from survinet.report.maps.failures import Failures
from survinet.report.maps.scene import Scene, Stroke
from survinet.report.text.wording import aligned, amount, percent

_MOST_MOVES, _MOST_FAULTS = 8, 2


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
        if result.module_totals:
            each = (f"{one.number:,} of {amount(one.capacity)} for {amount(one.cost)}" for one in result.module_totals)
            facts.append(("modules", listing(each)))
        if opened := [one.setup for one in result.spending if one.setup]:
            facts.append(("setup", f"{amount(sum(opened))} to open {counted(len(opened), 'link')}"))
        facts += [("dearest", self._dearest_faults()), ("dropped", self._dropped())]
        table, numeric = self._table()
        flows = [(" > ".join(map(str, flow.nodes)), amount(flow.amount)) for flow in result.flows or ()]
        return Parts(
            solution=f"the capacities have the objective {amount(result.objective)}",
            facts=facts,
            violations=result.violations,
            blocks=[],
            table=table,
            numeric=numeric,
            asked=[] if result.flows is None else aligned([("route", "amount"), *flows], numeric=1),
        )

    def tables(self) -> dict[str, list[list[object]]]:
        lists = {key.replace("_", " "): rows for key, rows in self.answer.records().items() if rows}
        return {name: [list(rows[0]), *(list(row.values()) for row in rows)] for name, rows in lists.items()}

    def _table(self) -> tuple[list[tuple[object, ...]], int]:
        """The links that grow, without the columns that none of them fills, and how many columns have numbers."""
        result = self.answer
        header, *rows = result.to_rows()
        grown = sorted((dict(zip(header, row, strict=True)) for row in rows), key=lambda row: -row["added"])
        grown = [row | {"fault": row["fault"] or "none"} for row in grown if row["added"] > 0]
        words = ["id", "from", "to", "fault", *(key for key in ("table", "bought") if any(row[key] for row in grown))]
        numbers = ["capacity", "added", *["spent"] * bool(result.posed and result.posed.is_discrete)]
        names = {"fault": "worst fault", "capacity": "existing"}
        shown = [(*(row[key] or "" for key in words), *(amount(row[key]) for key in numbers)) for row in grown]
        return [tuple(names.get(key, key) for key in words + numbers), *shown], len(numbers)

    def _dearest_faults(self) -> str:
        faults = [one for one in self.answer.fault_costs if one.fault is not None][:_MOST_FAULTS]
        return listing(f"{amount(one.cost)} for the fault {one.fault}{_in(one.table)}" for one in faults)

    def _dropped(self) -> str:
        if not (dropped := self.answer.dropped):
            return ""
        one = max(dropped, key=lambda one: one.amount)
        when = "with no fault" if one.fault is None else f"under {one.fault}"
        most = f"{amount(one.amount)} from {one.source} to {one.target} {when}{_in(one.table)}"
        return most if len(dropped) == 1 else f"{len(dropped):,} demands, over all faults; the largest is {most}"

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

        def highest(fault: str | None) -> Floats:
            return np.max([result.loads(fault, table) for table in problem.demands.tables], axis=0)

        calm, dropped = highest(None), Counter(one.fault for one in result.dropped)
        for state, name in enumerate(faults.names[1 : faults.each_table], 1):
            label = faults.labels[state].removesuffix(f", for the table {problem.demands.tables[0]}")
            loads, hit = highest(name), np.flatnonzero(faults.residual[state] != 1)
            moved = [link for link in np.argsort(calm - loads)[:_MOST_MOVES] if loads[link] > calm[link] * (1 + 1e-9)]
            lines = [
                f"All demands{f' but {dropped[name]:,} with no path' if dropped[name] else ''} are carried {label}."
            ]
            lines += [
                f"{links.name(link)}: load {amount(float(f'{calm[link]:.5g}'))} → {amount(float(f'{loads[link]:.5g}'))}"
                for link in moved
            ]
            key = f"fault {name}"
            if label.endswith(f"of node {name}"):
                key = f"node {state - 1}"
            elif len(hit) == 1 and f"link {hit[0]}" not in failures:
                key = f"link {hit[0]}"
            failures[key] = {
                "lines": lines,
                "loads": (loads / (scene.widest or 1.0)).round(3).tolist(),
                "hit": hit.tolist(),
            }
        return failures


def _in(table: str | None) -> str:
    return "" if table is None else f" in {table}"
