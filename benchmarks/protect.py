"""Measure the protection methods."""

import random
import statistics
from collections import Counter
from pathlib import Path

import networkx as nx
from harness import run_part

import survinet as sn

PAPER = {"2cp-2a": 94.3, "2cp-2n": 74.0, "2cp-3a": 96.9, "2cp-3b": 96.8, "2cp-3n": 66.7, "2cp-3n2": 74.5}


def rates(_: Path) -> None:
    """How often each heuristic is optimal, on 1,000 power-law networks of 12 nodes."""
    hits, draws = Counter(), Counter()
    for seed in range(1000):
        made = sn.generate("power-law", 12, seed=seed)
        first, second = made.connections
        rows = [line.split(",") for line in made.text.splitlines()[1:]]
        graph = nx.Graph((a, b, {"failure": float(failure)}) for a, b, failure in rows)
        given = {"from": first[0], "to": first[1], "max_failure": 0}
        shortest = nx.shortest_path(graph, *first[:2], weight="failure")
        for variant, one in (("2cp-2", given | {"primary": shortest}), ("2cp-3", given)):
            problem = sn.ProtectionProblem(made.network, [one, second])
            best = sn.solve(problem)
            draws[variant, best.status.value] += 1
            for method in (name for name in PAPER if name.startswith(variant) and best.status == "optimal"):
                found = sn.solve(problem, method=method).objective
                hits[method] += found is not None and found <= best.objective * (1 + 1e-6) + 1e-12
    print(dict(draws))
    print(f"{'method':<9}{'of feasible':>12}{'of all':>8}{'paper':>7}")
    for method, paper in PAPER.items():
        feasible, infeasible = draws[method[:5], "optimal"], draws[method[:5], "infeasible"]
        of_all = (hits[method] + infeasible) / (feasible + infeasible)
        print(f"{method:<9}{hits[method] / feasible:>12.1%}{of_all:>8.1%}{paper:>6}%")


def proofs(_: Path) -> None:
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


def many(shared: Path) -> None:
    """Ten random connections on germany50, with a limit of 60 s."""
    network = sn.read(shared / "data/sndlib/germany50.txt")
    for seed in range(3):
        rng = random.Random(seed)
        result = sn.solve(
            sn.ProtectionProblem(network, [rng.sample(network.nodes, 2) for _ in range(10)]), time_limit=60
        )
        print(
            f"{result.status}: objective {result.objective}, bound {result.bound}, {result.seconds:.0f} s", flush=True
        )


if __name__ == "__main__":
    run_part(__doc__, rates, proofs, many)
