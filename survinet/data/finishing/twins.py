"""Links that a file lists both ways. Left as two, each would be its own backup.

A link's *twin* joins the same nodes in the other direction, with the same values and the same route.
"""

import re
from collections import deque
from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from survinet.data import numerals
from survinet.data.network import Network, Twins
from survinet.data.routes import route_key
from survinet.data.tables.headers import key_of
from survinet.errors import counted, listing
from survinet.graph.arrays import Ints, indices, ints

_LABELS = "key name sharedname label unnamed0 index u v reversed bearing grade direction geometry wkt"
_OF_ONE_END = re.compile(r"(?i)(from|to|source|target|src|dst|start|end)($|[\W_])")


def with_twins(network: Network) -> Network:
    """Twins become one link on request, in a directed graph, and where every link but the loops has one."""
    listed, choice = network.listed, network.provenance.options.both_ways
    pairs = _pairs(network)
    if not len(pairs):
        idle = f"{network.source}: --both-ways changes nothing, since no link is listed both ways with the same values."
        return network.doubting(idle) if choice == "merge" else network
    are_all = 2 * len(pairs) == np.count_nonzero(listed.tail != listed.head)
    some = listing((f"{network.nodes[listed.tail[one]]}-{network.nodes[listed.head[one]]}" for one in pairs[:4, 0]), 9)
    words, names = f"{counted(len(pairs), 'link')} listed both ways", some + " and more" * (len(pairs) > 4)
    if choice == "separate":
        return network
    if choice is None and not network.directed and not are_all:
        return network.doubting(
            f"{network.source}: {words} with the same values ({names}); each is taken as two links, which back each "
            "other up. Say --both-ways merge if it is one, or --both-ways separate."
        )
    note = f"{network.source}: {words}, each taken as one link; --both-ways separate keeps them as two."
    kept = np.setdiff1d(indices(len(listed)), pairs[:, 1])
    becomes = indices(len(listed))
    becomes[pairs[:, 1]] = pairs[:, 0]
    becomes = np.searchsorted(kept, becomes)
    traffic = network.traffic and network.traffic._replace(
        paths=[[(place, becomes[path].tolist()) for place, path in own] for own in network.traffic.paths]
    )
    provenance = replace(network.provenance, merged=(*network.provenance.merged, words))
    twins = Twins(listed, network.traffic, pairs, words, note)
    return replace(network, listed=listed.take(kept), traffic=traffic, twins=twins, provenance=provenance).doubting(
        note
    )


def _pairs(network: Network) -> Ints:
    """Each link that has a twin, and that twin, which comes later."""
    listed, size = network.listed, len(network.nodes)
    forward, backward = np.sort(listed.tail * size + listed.head), listed.head * size + listed.tail
    has_opposite = forward[np.searchsorted(forward, backward).clip(max=len(forward) - 1)] == backward
    own_headers = {network.provenance.columns.get(name) for name in ("from", "to", "id")}

    @cache
    def is_value(header: object) -> bool:
        key = key_of(str(header))
        return not (
            header in own_headers or key in _LABELS.split() or key.endswith("id") or _OF_ONE_END.match(str(header))
        )

    waiting: dict[Hashable, deque[int]] = {}
    pairs = []
    for link in np.flatnonzero(has_opposite & (listed.tail != listed.head)).tolist():
        stated = listed.attributes[link] if listed.attributes else {}
        route = listed.routes[link] if listed.routes else None
        values = (
            _comparable(float(listed.cost[link])),
            *(_comparable(column.cells[link]) for column in listed.columns.values()),
            frozenset((name, _comparable(one)) for name, one in stated.items() if is_value(name) and _is_given(one)),
            route_key(route) if route is not None and len(route) > 2 else None,
        )
        a, b = int(listed.tail[link]), int(listed.head[link])
        if others := waiting.get((b, a, values)):
            pairs.append((others.popleft(), link))
        else:
            waiting.setdefault((a, b, values), deque()).append(link)
    return ints(sorted(pairs)).reshape(-1, 2)


def _is_given(value: object) -> bool:
    return value is not None and not (isinstance(value, str) and not value)


def _comparable(value: object) -> Hashable:
    """Numbers agree to ten digits. A list may come in any order, also as text: OSMnx reverses some with the link."""
    if isinstance(value, str):
        number = numerals.number(value)
        if number is None:
            return frozenset(map(str.strip, value.strip("[]").split(","))) if value.startswith("[") else value
        value = number
    if isinstance(value, int | float):
        return f"{value:.10g}" if abs(value) < 1e300 else str(value)
    return frozenset(map(str, value)) if isinstance(value, list | tuple | set | Mapping) else str(value)
