"""Route one connection again, beside all others; and do so until nothing is overloaded.

An overload has a weight for each link and event, which grows while it lasts (the breakout method), so that connections
that have a choice give way to those that have none.
"""

from typing import Annotated, NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Flags2D, Floats, Floats2D, Ints
from survinet.graph.heap import Heap, restart
from survinet.graph.jit import routine
from survinet.graph.rng import RngState, below, uniform
from survinet.graph.shortest import settle
from survinet.solvers.protect.heuristics.loads import (
    Lists,
    Routed,
    Setting,
    breaks_limits,
    copy_pair,
    counts_for,
    failure_of,
    is_hit,
    length_of,
    mark_hits,
    switch,
    takes,
)

BROKEN = 1e3
"""What breaking a limit of its own costs a connection, in overloads of weight 1."""
_HOP = 0.03  # what a link costs a primary at least; as much again when it is full, and a backup pays less
_BACKUP_HOP = 0.3
_TRIES = 3
_STEEPER_TRIES = 6
_GROWTH = 0.4
_WITH_LENGTH = 2  # the row of the costs to which a price for length is added


class Work(NamedTuple):
    """``weight`` is that of an overload. ``toll`` is what taking each link into use costs, or infinite if it is closed.

    ``failure_price[0]`` is the cost of a unit of probability.
    """

    weight: Floats2D
    toll: Floats
    failure_price: Floats
    hits: Flags2D
    tried: Annotated[Lists, 2]
    costs: Floats2D
    listed: Ints
    via: Ints
    heap: Heap
    rng: RngState


@routine
def _fixed_cost(routed: Routed, work: Work, link: int) -> float:
    return work.toll[link] if routed.users[link] == 0 or work.toll[link] == np.inf else 0.0


@routine
def _primary_cost(setting: Setting, routed: Routed, work: Work, link: int, bandwidth: float, hit: Flags) -> float:
    loads, most, weight = routed.loads[link], routed.peak[link], work.weight[link]
    room, total = setting.capacity[link] - bandwidth, 0.0
    for event in range(len(loads) if most > room else 0):
        if loads[event] > room and not hit[event]:
            total += weight[event] * min(bandwidth, loads[event] - room + 0.3 * bandwidth)
    fill = min(most / (setting.capacity[link] + 1e-300), 1.0)
    return total / setting.usual_bandwidth + _HOP * (1 + 2 * fill**4) + _fixed_cost(routed, work, link)


@routine
def _backup_cost(setting: Setting, routed: Routed, work: Work, link: int, bandwidth: float, events: Ints) -> float:
    loads, room, total, most = routed.loads[link], setting.capacity[link] - bandwidth, 0.0, 0.0
    for event in events if routed.users[link] else events[:0]:
        most = max(most, loads[event])
        if loads[event] > room:
            total += work.weight[link, event] * min(bandwidth, loads[event] - room + 0.3 * bandwidth)
    fill = min(most / (setting.capacity[link] + 1e-300), 1.0)
    return total / setting.usual_bandwidth + _HOP * (_BACKUP_HOP + fill**4) + _fixed_cost(routed, work, link)


@routine
def _list_events(setting: Setting, work: Work, connection: int, is_backup_known: bool) -> int:
    """Those in which the connection is on its backup."""
    count = 0
    for event in range(work.hits.shape[1]):
        if (
            work.hits[0, event]
            and counts_for(setting, event, connection)
            and not (is_backup_known and work.hits[1, event])
        ):
            work.listed[count], count = event, count + 1
    return count


@routine
def _cost_of(setting: Setting, routed: Routed, work: Work, connection: int, pair: Lists) -> float:
    failure, bandwidth = failure_of(setting, connection, pair, work.hits), setting.wanted.bandwidth[connection]
    total = work.failure_price[0] * failure + BROKEN * breaks_limits(setting, connection, pair, failure)
    for link in pair[0, 1 : pair[0, 0] + 1]:
        total += _primary_cost(setting, routed, work, link, bandwidth, work.hits[0])
    events = work.listed[: _list_events(setting, work, connection, True)]
    for link in pair[1, 1 : pair[1, 0] + 1]:
        total += _backup_cost(setting, routed, work, link, bandwidth, events)
    return total if pair[0, 0] and pair[1, 0] else np.inf


@routine
def _shortest(setting: Setting, work: Work, connection: int, per_length: float, path: Lists) -> None:
    heap, arcs, costs = work.heap, setting.arcs, work.costs
    source, node = setting.wanted.source[connection], setting.wanted.target[connection]
    for link in range(costs.shape[1] if per_length else 0):
        costs[_WITH_LENGTH, link] = costs[0, link] + per_length * setting.length[link]
    restart(heap, source)
    settle(arcs, costs[_WITH_LENGTH if per_length else 0], heap, work.via, node)
    path[0] = 0
    while node != source:
        if heap.key[node] == np.inf or path[0] + 1 == len(path):
            path[0] = 0
            return
        path[0] += 1
        path[path[0]], node = work.via[node], arcs.end_sum[work.via[node]] - node


@routine
def _within_reach(setting: Setting, work: Work, connection: int, path: Lists) -> None:
    """Length is made ever dearer until the path keeps its limit."""
    limit, per_length = setting.wanted.max_length[connection], 0.0
    for _ in range(_STEEPER_TRIES):
        _shortest(setting, work, connection, per_length, path)
        if length_of(setting, path) <= limit:
            return
        per_length = max(6 * per_length, (0.2 + uniform(work.rng)) / (limit + 1e-300))


@routine
def _add_overlaps(setting: Setting, work: Work, connection: int, hit: Flags, share: float) -> None:
    """What each link costs for failing with the other path. Some tries spend a limit above 0, and some keep it."""
    limit, keeps = setting.wanted.max_failure[connection], uniform(work.rng) ** 2
    for link in range(work.costs.shape[1]):
        for event in setting.events_of.items[setting.events_of.start[link] : setting.events_of.start[link + 1]]:
            probability = setting.probability[event]
            if hit[event] and probability and counts_for(setting, event, connection):
                penalty = BROKEN if probability > limit else 3 * keeps * probability / limit
                work.costs[0, link] += share * (work.failure_price[0] * probability + penalty)


@routine
def reroute(setting: Setting, routed: Routed, work: Work, connection: int, noise: float) -> None:
    """Put a connection that is off on the best of its old pair and a few new ones."""
    wanted, pair, tried, hits, links = (
        setting.wanted,
        routed.paths[connection],
        work.tried,
        work.hits,
        len(setting.capacity),
    )
    bandwidth, least = wanted.bandwidth[connection], _cost_of(setting, routed, work, connection, pair) + noise
    copy_pair(pair, tried)
    mark_hits(setting, pair[0], hits[0])
    for event in range(hits.shape[1]):
        hits[0, event] &= uniform(work.rng) < 0.5
    for link in range(links):
        is_wide = setting.capacity[link] >= bandwidth
        work.costs[1, link] = _primary_cost(setting, routed, work, link, bandwidth, hits[0]) if is_wide else np.inf
    for link in wanted.avoid.items[wanted.avoid.start[connection] : wanted.avoid.start[connection + 1]]:
        work.costs[1, link] = np.inf
    for attempt in range(_TRIES):
        if not wanted.is_given[connection, 0]:
            for link in range(links):
                work.costs[0, link] = work.costs[1, link] * (1 + attempt * uniform(work.rng))
            if attempt == 1 or wanted.is_given[connection, 1] or (attempt and below(work.rng, 2)):
                mark_hits(setting, tried[below(work.rng, 2) if attempt == 2 else 1], hits[1])
                _add_overlaps(setting, work, connection, hits[1], 1.0 if attempt < 2 else 1 / BROKEN)
            _within_reach(setting, work, connection, tried[0])
        if not wanted.is_given[connection, 1]:
            mark_hits(setting, tried[0], hits[0])
            events = work.listed[: _list_events(setting, work, connection, False)]
            for link in range(links):
                work.costs[0, link] = _backup_cost(setting, routed, work, link, bandwidth, events) * (
                    1 + 0.2 * uniform(work.rng)
                )
                work.costs[0, link] += np.inf if setting.capacity[link] < bandwidth else 0.0
            for link in tried[0, 1 : tried[0, 0] + 1]:
                work.costs[0, link] = 0.0 if work.toll[link] < np.inf else np.inf
            _add_overlaps(setting, work, connection, hits[0], 1.0)
            _within_reach(setting, work, connection, tried[1])
        cost = _cost_of(setting, routed, work, connection, tried)
        if cost < least:
            least = cost
            copy_pair(tried, pair)
    if least == np.inf:
        for side in range(2):
            pair[side, 0] *= wanted.is_given[connection, side]
    switch(setting, routed, connection, hits)


@routine
def pick_overload(setting: Setting, routed: Routed, work: Work) -> tuple[int, int, int]:
    """How many there are that have a weight, and the link and event of one at random."""
    count, chosen_link, chosen_event = 0, -1, -1
    for link in range(len(setting.capacity)):
        loads, capacity, most = routed.loads[link], setting.capacity[link], routed.peak[link] * (routed.users[link] > 0)
        for event in range(len(loads) if most > capacity else 0):
            if loads[event] > capacity and work.weight[link, event]:
                count += 1
                if below(work.rng, count) == 0:
                    chosen_link, chosen_event = link, event
    return count, chosen_link, chosen_event


@routine
def pick_user(setting: Setting, routed: Routed, work: Work, link: int, event: int) -> int:
    """A connection that is on the link in the event."""
    count, first = len(routed.is_on), below(work.rng, len(routed.is_on))
    stride = 1 if count % 7 == 0 else 7 if below(work.rng, 2) else count - 1
    for turn in range(count):
        connection = (first + turn * stride) % count
        pair = routed.paths[connection]
        if routed.is_on[connection] and (takes(pair[0], link) or takes(pair[1], link)):
            side = is_hit(setting, pair[0], event)
            if takes(pair[int(side)], link) and not (side and is_hit(setting, pair[1], event)):
                return connection
    return first


@routine
def repair(setting: Setting, routed: Routed, work: Work, patience: int, halt: Flags) -> bool:
    """Until all fits and no limit is broken, which returns True, or so many steps bring no progress."""
    fewest, left = np.inf, patience
    while left and not halt[0]:
        count, link, event = pick_overload(setting, routed, work)
        connection, broken = -1, 0
        for other in range(len(routed.breaks)):
            broken += routed.breaks[other]
            connection = other if routed.breaks[other] and below(work.rng, broken) == 0 else connection
        if count + broken == 0:
            return True
        fewest, left = (count + broken, patience) if count + broken < fewest else (fewest, left - 1)
        if not broken:
            connection = pick_user(setting, routed, work, link, event)
        else:
            left = max(0, left - patience // 8)
        if routed.is_on[connection]:
            switch(setting, routed, connection, work.hits)
            reroute(setting, routed, work, connection, _HOP * uniform(work.rng))
        if not broken and routed.loads[link, event] > setting.capacity[link]:
            work.weight[link, event] += _GROWTH
    return False
