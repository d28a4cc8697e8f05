"""The commands and plans whose output is kept from each release. Paths are relative to a release's folder."""

import networkx as nx

TABLES = ("json", "csv", "xlsx")
MAPS = ("graphml", "geojson")
NETWORK = ("inputs/links.csv", "--sites", "inputs/sites.csv")

SOLVES = {
    "design": (("design", *NETWORK), TABLES + MAPS),
    "capacity": (("capacity", *NETWORK, "--demands", "inputs/demands.csv"), TABLES + MAPS),
    "modules": (("capacity", *NETWORK, "--demands", "inputs/demands.csv", "--modules"), TABLES + MAPS),
    "protect": (("protect", *NETWORK, "--connections", "inputs/connections.csv", "--column", "built="), TABLES),
}
"""The arguments of each solve, and the endings that its result reads back from.

The first release protected over candidates as if they were built, which takes ``--column built=`` today.
"""

PLANS = ("design", "capacity", "protect", "generated", "rules")


def plan_with_a_graph():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(1, 2, 1), (2, 3, 2.5), (3, 1, 4), (3, 4, 1), (4, 1, 2)], weight="cost")
    return {"title": "graph", "networks": [graph], "settings": {"paths": [1, 2]}}
