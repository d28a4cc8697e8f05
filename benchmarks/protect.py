"""Measure the protection methods."""

import csv
import io
import random
import statistics
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import networkx as nx
from harness import run_part, survinet
from instances import Instances

import survinet as sn
from survinet.models.protect.check import REFUSED, check_paths
from survinet.solvers.protect.routes import Routes


def proofs(_: Instances) -> None:
    """The time to prove 2CP-3 on 50 networks of 100 nodes: the paper's, and denser ones by preferential attachment."""

    def attached(seed: int) -> sn.ProtectionProblem:
        graph, rng = nx.barabasi_albert_graph(100, 2, seed), random.Random(seed)
        nx.set_edge_attributes(graph, {edge: rng.expovariate(5) for edge in graph.edges}, "failure")
        a, b, c, d = rng.sample(range(100), 4)
        return sn.ProtectionProblem(graph, [(a, b, 0), (c, d)])

    def papers(seed: int) -> sn.ProtectionProblem:
        made = sn.generate("power-law", 100, seed=seed)
        return sn.ProtectionProblem(made.network, made.connections)

    for draw in (papers, attached):
        results = [sn.solve(draw(seed), time_limit=60) for seed in range(50)]
        seconds = [result.seconds for result in results]
        statuses = dict(Counter(result.status.value for result in results))
        print(f"{draw.__name__}: {statuses}, median {statistics.median(seconds):.2f} s, worst {max(seconds):.1f} s")


def in_turn(problem: sn.ProtectionProblem) -> str:
    """What operators do today: a shortest disjoint pair for each connection in turn, with both paths reserved."""
    routes, left, paths = Routes(problem), problem.capacity.copy(), []
    for one, bandwidth in zip(problem.connections, problem.bandwidth, strict=True):
        paths.append(routes.disjoint_pair(*one[:2], left >= bandwidth, problem.cost) or REFUSED)
        left -= routes.among(*paths[-1]) * bandwidth
    verdict = check_paths(problem, paths)
    return f"{verdict.cost:.6g}" if verdict else f"no room for {paths.count(REFUSED)}"


def lists(instances: Instances) -> None:
    """Long lists at 60 s: least cost; and with half the capacities least refused, and least failure with no limits."""
    for name in ("polska-20", "germany50-20", "germany50-100", "germany50-500"):
        links, rows = (instances.file(f"lists/{name}{ending}.csv") for ending in ("", "-connections"))
        halved = instances.written("halved.csv", changed(links, capacity=lambda cell: float(cell) / 2))
        unlimited = instances.written("unlimited.csv", changed(rows, max_failure=lambda _: ""))
        for minimize, files in {
            "cost": (links, rows),
            "refused": (halved, rows),
            "failure": (halved, unlimited),
        }.items():
            run = survinet(["protect", files[0], "--connections", files[1], "--minimize", minimize, "--time-limit", 60])
            result, problem = run.result, sn.ProtectionProblem(sn.read(files[0]), files[1], minimize=minimize)
            first = next((f"{one['seconds']:.1f}" for one in result["history"] if one["objective"] is not None), "-")
            print(
                f"{name:<15}{minimize:<9}{result['status']:<11}{result['objective']!s:>10.9}{result['bound']!s:>10.9}"
                f"{result['seconds']:>6.1f} s, first {first} s{run.peak_mib:>6.0f} MiB  in turn: {in_turn(problem)}",
                flush=True,
            )
    checked(instances, links, rows)


def checked(instances: Instances, links: Path, rows: Path) -> None:
    """The last list twice over, on twice the capacity."""
    header, *lines = rows.read_text("utf-8").splitlines()
    doubled = instances.written("doubled.csv", changed(links, capacity=lambda cell: float(cell) * 2))
    words = [
        "protect",
        doubled,
        "--connections",
        instances.written("twice.csv", "\n".join([header, *lines, *lines])),
        "--minimize",
        "cost",
    ]
    survinet(words, "--time-limit", 3, "-o", saved := instances.written("paths.csv", ""))
    run = survinet(words, "--check", saved)
    print(f"--check of {2 * len(lines)}: {run.result['status']} in {run.wall_seconds:.1f} s from start to exit")


def changed(file: Path, **changes: Callable[[str], object]) -> str:
    rows, text = list(csv.DictReader(file.read_text("utf-8").splitlines())), io.StringIO()
    writer = csv.DictWriter(text, rows[0])
    writer.writeheader()
    writer.writerows(row | {key: change(row[key]) for key, change in changes.items()} for row in rows)
    return text.getvalue()


if __name__ == "__main__":
    run_part(__doc__, proofs, lists)
