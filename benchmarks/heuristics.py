"""Measure the design heuristics against the papers' costs and the optima."""

import statistics
import tempfile
from pathlib import Path

from harness import run_part, short, survinet
from instances import Instances

import survinet as sn

# Table 2 of Sartor and Robledo: the cost with one path, and with two (cc3-4p: three) at best effort.
PAPER = {
    "b01": (82, 98),
    "b03": (138, 188),
    "b05": (61, 120),
    "b11": (88, 180),
    "b17": (131, 244),
    "cc3-4p": (2338, 5991),
    "cc6-2p": (3271, 5962),
    "hc6p": (4033, 6652),
}


def paper(instances: Instances) -> None:
    """`heuristic` with 2 s and `grasp` with 100 iterations, on the 16 cases of the GRASP paper that have data."""
    print(f"{'case':<10}{'paths':>6}{'paper':>7}{'heuristic':>10}{'grasp':>7}{'seconds':>9}")
    beaten, excess = 0, []
    for case, costs in PAPER.items():
        for paths, cost in zip((1, 3 if case == "cc3-4p" else 2), costs, strict=True):
            command = ["design", instances.file(f"steinlib/{case}.stp"), "--paths", paths, "--best-effort", "--method"]
            ours = survinet(command, "heuristic", "--time-limit", 2, folder=instances.folder).result["objective"]
            grasp = survinet(command, "grasp", "--iterations", 100, folder=instances.folder).result
            beaten += ours <= cost
            excess.append(grasp["objective"] / cost - 1)
            print(
                f"{case:<10}{paths:>6}{cost:>7}{ours:>10.0f}{grasp['objective']:>7.0f}{grasp['seconds']:>9.1f}",
                flush=True,
            )
    print(
        f"heuristic equals or beats {beaten} of 16; grasp is {statistics.mean(excess):+.2%} from the paper on average"
    )


def table(instances: Instances) -> None:
    """`heuristic` with 3 s on every row of the design table that has a positive optimum."""
    excess = []
    for row in instances.rows("design"):
        if float(row["objective"] or 0) > 0:
            result = survinet(
                row["arguments"], "--method", "heuristic", "--time-limit", 3, folder=instances.folder
            ).result
            excess.append(result["objective"] / float(row["objective"]) - 1)
            if excess[-1] > 1e-6:
                print(f"{excess[-1]:>7.2%}  {short(row['arguments'])}", flush=True)
    hits = sum(one <= 1e-6 for one in excess)
    print(
        f"{hits} of {len(excess)} optimal; {statistics.mean(excess):.3%} above on average, {max(excess):.2%} at worst"
    )


def delaunay(instances: Instances) -> None:
    """`delaunay` on the supply and demand rows: its distance from the optimum, and its time."""
    print(f"{'above optimum':>14}{'premium':>9}{'phases, s':>11}{'solve, s':>10}")
    for row in instances.rows("design", "supply-demand"):
        result = survinet(row["arguments"], "--method", "delaunay", folder=instances.folder).result
        above, details = result["objective"] / float(row["objective"]) - 1, result["details"]
        phases = sum(phase["seconds"] for phase in details["phases"])
        figures = f"{above:>14.1%}{details['premium']:>9.1%}{phases:>11.2f}{result['seconds']:>10.2f}"
        print(f"{figures}  {short(row['arguments'])}")


def large(instances: Instances) -> None:
    """`heuristic` on 8,000 supply and demand sites for 40 s, on usa13509 for 120 s, and on 100,000 sites for 120 s."""
    with tempfile.TemporaryDirectory() as folder:
        cases = [(instances.file("tsplib/usa13509.tsp"), 120)]
        for sites, share, seconds in ((8000, 0.1, 40), (8000, 0.5, 40), (8000, 0.9, 40), (100_000, 0.5, 120)):
            path = Path(folder) / f"sites-{sites}-{share:.0%}.csv"
            path.write_text(sn.generate("supply-demand", sites, demand=share).text)
            cases.append((path, seconds))
        for path, seconds in cases:
            run = survinet(["design", str(path)], "--method", "heuristic", "--time-limit", seconds)
            gap, spent = run.result["gap"], run.result["seconds"]
            print(f"{path.stem:<20} gap {gap:.2%} in {spent:.0f} s, {run.peak_mib:.0f} MiB", flush=True)


if __name__ == "__main__":
    run_part(__doc__, paper, table, delaunay, large)
