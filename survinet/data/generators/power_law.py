"""The power-law networks of Keslassy and Orda's simulations."""

import math
import random

import numpy as np

from survinet.graph.arrays import ints
from survinet.graph.menger import PathCounter

_EXPONENT = 2.1
_UNUSABLE = 0.15
_RATE = 5.0


def power_law(rng: random.Random, nodes: int) -> tuple[list[tuple[int, int, float]], list[int]]:
    """Links with their failure probabilities, and the four ends of two connections.

    Draws are repeated until the first connection has two disjoint paths and the second has one.
    """
    while True:
        links = _links(rng, nodes)
        tail, head = ints(links).reshape(-1, 2).T
        counter, present = PathCounter(nodes, tail, head, share_nodes=True), np.unique(links).tolist()
        for _ in range(nodes if len(present) >= 4 else 0):
            a, b, c, d = sorted(present, key=lambda _: rng.random())[:4]
            if counter.counts(ints([a]), ints([b]), 2)[0] == 2 and counter.counts(ints([c]), ints([d]), 1)[0]:
                weights = [-math.log(1 - rng.random()) / _RATE for _ in links]
                return [(*link, weight / sum(weights)) for link, weight in zip(links, weights, strict=True)], [
                    a,
                    b,
                    c,
                    d,
                ]


def _links(rng: random.Random, nodes: int) -> list[tuple[int, int]]:
    """A node may have β·x^(−2.1) links, rounded up, for a random x from 1 to n. Pairs are joined in random order.

    The paper has β = 100 for 12 nodes and 500 for 100; other sizes are on the line through those.
    """
    beta = max(100.0, 100 + (nodes - 12) * 400 / 88)
    credit = [math.ceil(beta * (1 + rng.random() * (nodes - 1)) ** -_EXPONENT) for _ in range(nodes)]
    pairs = [(a, b) for b in range(nodes) for a in range(b)]
    # Pairs of nodes with much credit come early, as when each end is drawn in proportion to its credit.
    pairs.sort(key=lambda pair: -math.log(1 - rng.random()) / (credit[pair[0]] * credit[pair[1]]))
    links = []
    for a, b in pairs:
        if credit[a] and credit[b]:
            credit[a], credit[b] = credit[a] - 1, credit[b] - 1
            links.append((a, b))
    return sorted(link for link in links if rng.random() >= _UNUSABLE)
