"""Measure the protection methods."""

import random
import statistics
from collections import Counter

import networkx as nx
from harness import run_part
from instances import Instances

import survinet as sn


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


def many(instances: Instances) -> None:
    """Ten random connections on germany50, with a limit of 60 s."""
    network = sn.read(instances.file("sndlib/germany50.txt"))
    for seed in range(2):
        rng = random.Random(seed)
        result = sn.solve(
            sn.ProtectionProblem(network, [rng.sample(network.nodes, 2) for _ in range(10)]), time_limit=60
        )
        print(
            f"{result.status}: objective {result.objective}, bound {result.bound}, {result.seconds:.0f} s", flush=True
        )


if __name__ == "__main__":
    run_part(__doc__, proofs, many)
