"""How long `exact` takes on large cases beyond the reference table."""

import random
import statistics
import tempfile
from pathlib import Path

import networkx as nx
from harness import run_part, survinet
from instances import Instances

import survinet as sn

_DRAWS = 3


def prove(name: str, *arguments: object, limit: float = 120) -> float:
    run = survinet("design", *arguments, "--time-limit", limit)
    status, gap, seconds = (run.result[key] for key in ("status", "gap", "seconds"))
    print(f"{name:<34}{status:<10}{gap:>7.2%}{seconds:>7.1f} s{run.peak_mib:>6.0f} MiB", flush=True)
    return seconds


def sum_up(name: str, seconds: list[float]) -> None:
    print(f"{name}: median {statistics.median(seconds):.1f} s, at worst {max(seconds):.1f} s\n")


def write_grid(folder: Path, side: int, seed: int) -> list[object]:
    """Costs from 1 to 100; a tenth of the nodes need paths, half of them one and half two. Returns the arguments."""
    graph, rng = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)), random.Random(seed)
    links, sites = folder / "links.csv", folder / "sites.csv"
    links.write_text("from,to,cost\n" + "".join(f"{a},{b},{rng.randint(1, 100)}\n" for a, b in graph.edges))
    paths = {node: 1 + place % 2 for place, node in enumerate(rng.sample(list(graph), len(graph) // 10))}
    sites.write_text("name,paths\n" + "".join(f"{node},{paths.get(node, 0)}\n" for node in graph))
    return [links, "--sites", sites]


def sites(_: Instances) -> None:
    """Supply and demand on 800 and 2,000 drawn sites."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sites.csv"
        for count in (800, 2000):
            for share in (0.1, 0.5, 0.9):
                name, seconds = f"{count} sites, {share:.0%} demands", []
                for seed in range(_DRAWS):
                    path.write_text(sn.generate("supply-demand", count, demand=share, seed=seed).text)
                    seconds.append(prove(f"{name}, draw {seed}", path))
                sum_up(name, seconds)


def grids(_: Instances) -> None:
    """Nodes that need 0, 1 or 2 paths, on drawn grids of 400, 900 and 1,600."""
    with tempfile.TemporaryDirectory() as folder:
        for side in (20, 30, 40):
            seconds = [
                prove(
                    f"{side**2} nodes, {kind}, draw {seed}", *write_grid(Path(folder), side, seed), "--disjoint", kind
                )
                for seed in range(_DRAWS)
                for kind in ("links", "nodes")
            ]
            sum_up(f"{side**2} nodes", seconds)


def tsplib(instances: Instances) -> None:
    """Two paths on rat783, pr1002 and pr2392."""
    for name in ("rat783", "pr1002", "pr2392"):
        prove(name, instances.file(f"tsplib/{name}.tsp"))


if __name__ == "__main__":
    run_part(__doc__, sites, grids, tsplib)
