"""The kernel of simulated annealing on paths: take one row out, and put it back on other paths."""

from typing import Annotated, NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints, Ints2D
from survinet.graph.jit import kernel, routine, view
from survinet.graph.rng import RngState, below, exponential, uniform
from survinet.solvers.policies.paths import walks
from survinet.solvers.policies.paths.peaks import TIE_BREAK, Peaks, Tariff, add, added_cost, end_move, reprice, settle
from survinet.solvers.policies.paths.pricing import DEDICATED, NONE
from survinet.solvers.policies.paths.walks import Path, Rules, Walk

_STEPS = 200  # for a path within its limits
_KEEPING, _SWAPPING = 0.35, 0.1  # the shares of moves that keep the working path, or make the backup that


class Layout(NamedTuple):
    """A row's first path is the working one. So many are ``used``, of which a detour is for its ``failure``.

    The last row is room for a copy.
    """

    paths: Annotated[Path, 3]
    failure: Ints2D
    used: Ints
    peaks: Peaks


class Climate(NamedTuple):
    """``guidance`` is the share of the moves that follow the guide."""

    tariff: Tariff
    heat: float
    guidance: float


class Guide(NamedTuple):
    """Pairs of ``paths`` that the LP favours. A row's are from its ``start`` on, and their weights add up to 1."""

    start: Ints
    paths: Annotated[Path, 3]
    weight: Floats


class Room(NamedTuple):
    """``hits`` lists the failures that hit a working path, after their count. ``states`` is room for some of those."""

    walk: Walk
    hits: Ints
    states: Ints
    length: Floats
    rng: RngState


@view
def _states_of(rules: Rules, layout: Layout, room: Room, row: int, slot: int) -> Ints:
    """The failures under which the row takes this backup or detour. For a working path, those that hit it."""
    if slot == 0:
        return room.hits[1 : room.hits[0] + 1]
    if rules.is_unsplit:
        return layout.failure[row, slot : slot + 1]
    count = 0
    for failure in room.hits[1 : room.hits[0] + 1]:
        if not rules.excused[row, failure]:
            room.states[count], count = failure, count + 1
    return room.states[:count]


@routine
def _lay(
    rules: Rules, layout: Layout, tariff: Tariff, room: Room, row: int, first: int, last: int, sign: float
) -> None:
    """Add or take away the loads of these paths of a row."""
    amount, table = sign * rules.rows.amount[row], rules.rows.table[row]
    walks.list_hits(rules, layout.paths[row, 0], room.hits)
    for slot in range(first, last):
        failures = _states_of(rules, layout, room, row, slot)
        always = amount if slot == 0 or rules.rows.protection[row] == DEDICATED else 0.0
        beyond = -amount if slot == 0 and rules.is_unsplit else amount - always
        for channel in layout.paths[row, slot, 1 : layout.paths[row, slot, 0] + 1]:
            if slot == 0 or rules.is_unsplit or not rules.shareable[row, channel % rules.links]:
                add(layout.peaks, tariff, table, channel, always, beyond, failures)


@routine
def _choose(rules: Rules, layout: Layout, tariff: Tariff, room: Room, row: int, slot: int, noise: float) -> bool:
    """Give the row this path anew, at about the least added cost. Returns whether it has one."""
    table, amount, length, prices = rules.rows.table[row], rules.rows.amount[row], room.length, tariff.prices
    is_always = slot == 0 or rules.rows.protection[row] == DEDICATED
    for channel in range(len(length)):
        share = TIE_BREAK + (noise * uniform(room.rng) * prices.weight[-1] if slot == 0 else 0.0)
        length[channel] = share * amount * prices.unit[channel if channel < rules.links else channel - rules.links]
    if slot and rules.is_unsplit:
        walks.close_lost(rules, layout.failure[row, slot], length)
    elif slot:
        walks.close_to_backup(rules, row, layout.paths[row, 0], room.hits, length)
    elif layout.paths[row, 0, 0] and below(room.rng, 2):
        walks.close(rules, layout.paths[row, 0, 1 + below(room.rng, layout.paths[row, 0, 0])] % rules.links, length)
    failures = _states_of(rules, layout, room, row, slot)
    for channel in range(len(length)):
        if 0 < length[channel] < np.inf:
            added = added_cost(layout.peaks, tariff, table, channel, amount, is_always, failures)
            length[channel] += added * (1 + noise * uniform(room.rng))
    room.walk.steps[0] = _STEPS
    return walks.cheapest(room.walk, rules, row, length, layout.paths[row, slot]) < np.inf


@routine
def _copy_row(layout: Layout, row: int, into: int) -> None:
    layout.used[into] = layout.used[row]
    for slot in range(layout.used[row]):
        walks.copy(layout.paths[row, slot], layout.paths[into, slot])
        layout.failure[into, slot] = layout.failure[row, slot]


@routine
def _plan_slots(rules: Rules, layout: Layout, room: Room, row: int) -> bool:
    """Say which other paths the working one needs. Returns whether there is room for them."""
    walks.list_hits(rules, layout.paths[row, 0], room.hits)
    layout.used[row] = 1 if rules.is_unsplit or rules.rows.protection[row] == NONE else 2
    for failure in room.hits[1 : room.hits[0] + 1 if rules.is_unsplit else 0]:
        if not rules.excused[row, failure]:
            if layout.used[row] == layout.failure.shape[1]:
                return False
            layout.failure[row, layout.used[row]], layout.used[row] = failure, layout.used[row] + 1
    return True


@routine
def _follow(rules: Rules, layout: Layout, climate: Climate, room: Room, guide: Guide, row: int) -> None:
    """Try a pair of paths of the guide's."""
    place, left, table, used = guide.start[row], uniform(room.rng), rules.rows.table[row], layout.used[row]
    while place + 1 < guide.start[row + 1] and left > guide.weight[place]:
        place, left = place + 1, left - guide.weight[place]
    is_same = True
    for slot in range(used):
        for step in range(guide.paths[place, slot, 0] + 1):
            is_same = is_same and guide.paths[place, slot, step] == layout.paths[row, slot, step]
    if is_same:
        return
    _copy_row(layout, row, len(layout.used) - 1)
    _lay(rules, layout, climate.tariff, room, row, 0, used, -1.0)
    for slot in range(used):
        walks.copy(guide.paths[place, slot], layout.paths[row, slot])
    _lay(rules, layout, climate.tariff, room, row, 0, used, 1.0)
    is_undone = settle(layout.peaks, climate.tariff, table) > climate.heat * exponential(room.rng)
    _end(layout, climate.tariff, row, table, is_undone)


@view
def _end(layout: Layout, tariff: Tariff, row: int, table: int, is_undone: bool) -> None:
    end_move(layout.peaks, tariff, table, is_undone)
    if is_undone:
        _copy_row(layout, len(layout.used) - 1, row)


@routine
def _move(rules: Rules, layout: Layout, climate: Climate, room: Room, row: int) -> None:
    table, used, kind, rng, tariff = (
        rules.rows.table[row],
        layout.used[row],
        uniform(room.rng),
        room.rng,
        climate.tariff,
    )
    keeps = used > 1 and kind < (1 - _KEEPING if rules.is_unsplit else _KEEPING)
    slot = 1 + below(rng, used - 1) if keeps else 0
    end, is_whole = slot + 1 if keeps else used, True
    _copy_row(layout, row, len(layout.used) - 1)
    _lay(rules, layout, tariff, room, row, slot, end, -1.0)
    risen, allowed = settle(layout.peaks, tariff, table), climate.heat * exponential(rng)
    if not keeps:
        if used > 1 and kind > 1 - _SWAPPING:
            walks.copy(layout.paths[row, 1 + below(rng, used - 1)], layout.paths[row, 0])
        else:
            is_whole = _choose(rules, layout, tariff, room, row, 0, uniform(rng) ** 2)
        is_whole = is_whole and _plan_slots(rules, layout, room, row)
        end = layout.used[row]
    while is_whole and slot < end and risen <= allowed:
        is_whole = slot == 0 or _choose(rules, layout, tariff, room, row, slot, 0.3 * uniform(rng) ** 2)
        if is_whole:
            _lay(rules, layout, tariff, room, row, slot, slot + 1, 1.0)
            risen, slot = risen + settle(layout.peaks, tariff, table), slot + 1
    _end(layout, tariff, row, table, not is_whole or risen > allowed)


@kernel
def lay_out(rules: Rules, layout: Layout, tariff: Tariff, room: Room) -> None:
    """Add all loads to peaks that were cleared."""
    for row in range(len(rules.rows.amount)):
        _lay(rules, layout, tariff, room, row, 0, layout.used[row], 1.0)
    end_move(layout.peaks, tariff, 0, False)
    for table in range(layout.peaks.lines.shape[0]):
        for channel in range(layout.peaks.lines.shape[1]):
            reprice(layout.peaks, tariff, table, channel)


@kernel
def anneal(rules: Rules, layout: Layout, climate: Climate, room: Room, guide: Guide, moves: int, halt: Flags) -> None:
    for _ in range(moves):
        row = below(room.rng, len(rules.rows.amount))
        if halt[0]:
            return
        if guide.start[row] < guide.start[row + 1] and uniform(room.rng) < climate.guidance:
            _follow(rules, layout, climate, room, guide, row)
        elif layout.used[row]:
            _move(rules, layout, climate, room, row)
