"""Each channel's highest load over all states, and its link's cost, kept up to date while annealing moves paths.

Many faults tie for the highest load, so few moves would change the cost. So the maximum is smoothed to
s · log Σ exp(load / s), which falls whenever a high load does. The smoothing s is taken away as the heat falls.

A path that is always held shifts all states alike, and any other changes only a few terms of that sum.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Flags2D, Floats, Floats2D, Ints, zeros
from survinet.graph.jit import routine, view
from survinet.solvers.policies.prices import Prices, cost_of

TIE_BREAK = 1e-4
_FAR = 16.0  # a load so many times the smoothing below the peak does not count
_ALWAYS, _PEAK, _MASS, _MARGIN, _FIRST_STATE = range(5)


class Tariff(NamedTuple):
    """A load times ``normal`` or ``under_fault`` is the capacity that it asks for. ``smoothing`` is for each link."""

    prices: Prices
    normal: float
    under_fault: float
    smoothing: Floats
    softness: float


class Peaks(NamedTuple):
    """``lines`` has a row for each table and channel, and ``cost`` a value for each link.

    A row has the capacity that is always asked for; the peak of what the states ask beyond that; the mass
    Σ exp((beyond − peak) / s); the margin s · log mass; and then what each state asks, or minus infinity where the
    channel is down. The channels that a move has ``changed`` are listed after their count, with their rows as they
    were ``before``.
    """

    lines: Annotated[Floats, 3]
    cost: Floats
    changed: Ints
    is_changed: Flags
    before: Floats2D

    @classmethod
    def of(cls, tables: int, links: int, is_up: Flags2D) -> "Peaks":
        """``is_up`` is for each channel and failure."""
        rows = np.hstack((np.zeros((len(is_up), _FIRST_STATE)), np.where(is_up, 0.0, -np.inf)))
        lines = np.ascontiguousarray(np.tile(rows, (tables, 1, 1)))
        return cls(lines, np.zeros(links), zeros(len(rows) + 1), np.zeros(len(rows), bool), rows.copy("C"))

    @property
    def highest(self) -> Floats:
        """The capacity that each table asks of each channel."""
        return self.lines[:, :, _ALWAYS] + self.lines[:, :, _PEAK]

    def clear(self) -> None:
        self.lines[np.isfinite(self.lines)] = 0.0


@view
def _weight(beyond: float, peak: float, smoothing: float) -> float:
    return math.exp((beyond - peak) / smoothing) if beyond - peak > -_FAR * smoothing else 0.0


@view
def _level(top: float, margin: float, smoothing: float) -> float:
    """The smoothed maximum. It is 0 where only rounding errors are left of the loads."""
    return top + min(margin, top) if top > 1e-7 * smoothing else 0.0


@view
def _link_cost(peaks: Peaks, tariff: Tariff, table: int, channel: int, level: float) -> float:
    """Where one channel has this level in one table."""
    prices, links, lines = tariff.prices, len(peaks.cost), peaks.lines
    link, highest, total = channel if channel < links else channel - links, 0.0, 0.0
    smoothing = tariff.smoothing[link]
    for own in range(len(prices.weight)):
        way = link
        while way < lines.shape[1]:
            other = level
            if own != table or way != channel:
                other = _level(lines[own, way, _ALWAYS] + lines[own, way, _PEAK], lines[own, way, _MARGIN], smoothing)
            lower, highest, way = min(highest, other), max(highest, other), way + links
            if lower > 0:
                highest += smoothing * math.log1p(_weight(lower, highest, smoothing))
        if prices.weight[own]:
            total += prices.weight[own] * cost_of(prices, link, highest, tariff.softness)
    return total + TIE_BREAK * prices.unit[link] * highest


@routine
def _add_beyond(line: Floats, failure: int, amount: float, smoothing: float) -> None:
    """A mass of 0 says that the peak must be found anew."""
    old, peak = line[_FIRST_STATE + failure], line[_PEAK]
    line[_FIRST_STATE + failure] = new = old + amount
    if not line[_MASS] or (old >= peak and amount < 0):
        line[_MASS] = 0.0
    elif new > peak:
        others = line[_MASS] - _weight(old, peak, smoothing)
        line[_PEAK], line[_MASS] = new, 1 + max(0.0, others) * _weight(peak, new, smoothing)
    else:
        line[_MASS] = max(1.0, line[_MASS] + _weight(new, peak, smoothing) - _weight(old, peak, smoothing))


@view
def add(peaks: Peaks, tariff: Tariff, table: int, channel: int, always: float, amount: float, failures: Ints) -> None:
    """So much load ``always``, and an ``amount`` under each of the failures."""
    line, smoothing = peaks.lines[table, channel], tariff.smoothing[channel % len(peaks.cost)]
    if not peaks.is_changed[channel]:
        peaks.changed[0] += 1
        peaks.changed[peaks.changed[0]], peaks.is_changed[channel] = channel, True
        for place in range(len(line)):
            peaks.before[channel, place] = line[place]
    line[_ALWAYS] += always * tariff.under_fault
    if always and tariff.normal != tariff.under_fault:
        _add_beyond(line, 0, always * (tariff.normal - tariff.under_fault), smoothing)
    for place in range(len(failures) if amount else 0):
        _add_beyond(line, failures[place], amount * tariff.under_fault, smoothing)


@routine
def _find_peak(line: Floats, smoothing: float) -> None:
    peak, mass = -np.inf, 0.0
    for place in range(_FIRST_STATE, len(line)):
        peak = max(peak, line[place])
    for place in range(_FIRST_STATE, len(line)):
        mass += _weight(line[place], peak, smoothing)
    line[_PEAK], line[_MASS] = max(peak, -line[_ALWAYS]), max(mass, 1.0)


@view
def reprice(peaks: Peaks, tariff: Tariff, table: int, channel: int) -> float:
    """Returns what its link's cost has risen by."""
    link, line = channel % len(peaks.cost), peaks.lines[table, channel]
    if not line[_MASS]:
        _find_peak(line, tariff.smoothing[link])
    line[_MARGIN], before = tariff.smoothing[link] * math.log(line[_MASS]), peaks.cost[link]
    peaks.cost[link] = _link_cost(peaks, tariff, -1, channel, 0.0)
    return peaks.cost[link] - before


@routine
def settle(peaks: Peaks, tariff: Tariff, table: int) -> float:
    """Reprice all that has changed, and return the rise."""
    risen = 0.0
    for channel in peaks.changed[1 : peaks.changed[0] + 1]:
        risen += reprice(peaks, tariff, table, channel)
    return risen


@routine
def end_move(peaks: Peaks, tariff: Tariff, table: int, is_undone: bool) -> None:
    for channel in peaks.changed[1 : peaks.changed[0] + 1]:
        peaks.is_changed[channel] = False
        if is_undone:
            for place in range(peaks.before.shape[1]):
                peaks.lines[table, channel, place] = peaks.before[channel, place]
            peaks.cost[channel % len(peaks.cost)] = _link_cost(peaks, tariff, -1, channel, 0.0)
    peaks.changed[0] = 0


@view
def added_cost(
    peaks: Peaks, tariff: Tariff, table: int, channel: int, amount: float, is_always: bool, failures: Ints
) -> float:
    """Of so much more load on a channel: in all states, or under the failures."""
    line, link = peaks.lines[table, channel], channel if channel < len(peaks.cost) else channel - len(peaks.cost)
    top, margin, smoothing = line[_PEAK], line[_MARGIN], tariff.smoothing[link]
    if is_always:
        top += amount * tariff.normal
    else:
        more, gain = amount * tariff.under_fault, 0.0
        for place in range(len(failures)):
            top = max(top, line[_FIRST_STATE + failures[place]] + more)
        for place in range(len(failures)):
            gain += _weight(line[_FIRST_STATE + failures[place]] + more, top, smoothing)
        if not gain:
            return 0.0
        mass = line[_MASS] * _weight(line[_PEAK], top, smoothing) if top > line[_PEAK] else line[_MASS]
        margin = smoothing * math.log(max(1.0, mass + gain * (1 - _weight(0.0, more, smoothing))))
    level = _level(line[_ALWAYS] + top, margin, smoothing)
    return max(0.0, _link_cost(peaks, tariff, table, channel, level) - peaks.cost[link])
