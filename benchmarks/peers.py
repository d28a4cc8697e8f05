"""Run survinet and its peers on the same inputs, and print ratios, gaps and peak memory.

SteinerPy comes with the extra `peers`. Exits 1 if a bound lies above another solver's answer.
"""

import importlib.util
import sys
from pathlib import Path
from typing import NamedTuple

from harness import Run, geometric_mean, measured, options
from instances import Instances
from reference import run_table

_SAME = 1e-6


class Contest(NamedTuple):
    """``files`` is a pattern for the ``cases``. One with no ``paths`` is of capacity."""

    files: str
    cases: list[str]
    paths: int | None
    peers: list[str]


CONTESTS = {
    "two-paths": Contest(
        "tsplib/{}.tsp",
        ["eil51", "berlin52", "st70", "eil76", "kroA100"],
        2,
        ["k_edge_augmentation", "cut loop", "compact flow"],
    ),
    "three-paths": Contest("tsplib/{}.tsp", ["bays29", "eil51", "berlin52"], 3, ["k_edge_augmentation", "cut loop"]),
    "one-path": Contest(
        "steinlib/{}.stp", [*(f"c{n:02}" for n in range(1, 21)), "cc3-4p", "cc6-2p"], 1, ["steiner_tree", "SteinerPy"]
    ),
    "capacity": Contest("sndlib/{}.txt", ["polska", "nobel-eu", "cost266"], None, ["single LP"]),
}


def gap(run: Run) -> float | None:
    objective, bound = run.result.get("objective"), run.result.get("bound")
    return None if objective is None or bound is None else max(0.0, 1 - bound / objective)


def seconds(run: Run) -> float:
    return run.result["seconds"]


def excess(run: Run, ours: Run) -> float | None:
    objective = run.result.get("objective")
    return None if objective is None else objective / ours.result["objective"] - 1


def percent(share: float | None) -> str:
    return "-" if share is None else f"{share:z.2%}"


def summary(peer: str, pairs: list[tuple[Run, Run]]) -> str:
    """Each pair has the peer's run and ours."""
    ratios = [seconds(run) / seconds(ours) for run, ours in pairs]
    proven = sum(gap(run) is not None and gap(run) <= _SAME for run, _ in pairs)
    above = [share for run, ours in pairs if (share := excess(run, ours)) is not None]
    memory = geometric_mean(run.peak_mib / ours.peak_mib for run, ours in pairs)
    return (
        f"{peer}: {geometric_mean(ratios):.3g} times our time and {memory:.2f} times our memory (geometric means); "
        f"faster on {sum(ratio < 1 for ratio in ratios)} of {len(pairs)}; proves {proven}; answers {len(above)}"
        + (f", {percent(min(above))} to {percent(max(above))} above ours" if above else "")
    )


def hold(contest: Contest, instances: Instances, limit: float) -> bool:
    """Returns whether the solvers' answers and bounds agree."""
    peers = [peer for peer in contest.peers if peer != "SteinerPy" or importlib.util.find_spec("steinerpy")]
    if peers != contest.peers:
        print("SteinerPy is left out; install it with: pip install '.[peers]'")
    program, agreed = Path(__file__).with_name("contenders.py"), True
    runs: dict[str, list[Run]] = {name: [] for name in ("survinet", *peers)}
    print(f"{'case':<10}{'solver':<21}{'seconds':>9}{'/ ours':>9}{'above ours':>12}{'own gap':>9}{'MiB':>6}")
    for case in contest.cases:
        for name, done in runs.items():
            done.append(
                run := measured([program, name, instances.file(contest.files.format(case)), contest.paths or "", limit])
            )
            if "seconds" not in run.result:
                raise SystemExit(f"{name} failed on {case}")
            ours = runs["survinet"][-1]
            times = f"{seconds(run):>9.3f}{seconds(run) / seconds(ours):>9.2f}"
            figures = f"{times}{percent(excess(run, ours)):>12}{percent(gap(run)):>9}{run.peak_mib:>6.0f}"
            print(f"{case:<10}{name:<21}{figures}", flush=True)
        results = [done[-1].result for done in runs.values()]
        best = min(result["objective"] for result in results if result.get("objective") is not None)
        if any((result.get("bound") or 0.0) > best * (1 + _SAME) for result in results):
            print(f"{case}: A BOUND LIES ABOVE AN ANSWER")
            agreed = False
    for peer in peers:
        print(summary(peer, list(zip(runs[peer], runs["survinet"], strict=True))))
    return agreed


def main() -> int:
    parser, parts = options(__doc__), [*CONTESTS, "table"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts, help="run these parts alone")
    parser.add_argument("--time-limit", type=float, default=120, help="for each solve; one that hits it counts so long")
    given, agreed = parser.parse_args(), True
    for part in given.only:
        print(f"\n{part}")
        if part == "table":
            agreed &= run_table(given.instances, "design", ["--time-limit", given.time_limit], slow=True)
        else:
            agreed &= hold(CONTESTS[part], given.instances, given.time_limit)
    return int(not agreed)


if __name__ == "__main__":
    sys.exit(main())
