"""The dynamic programme over the frontier.

It follows Hardy, Lucet and Limnios, "K-Terminal Network Reliability Measures With Binary Decision Diagrams".

A state says which slots of the frontier the working links have joined so far: each slot holds twice the lowest slot of
its component, plus 1 where that has a terminal. A free slot is a component of its own. Where there are too many
states the least likely are dropped, and their probability lies between the bounds.
"""

import math
import time
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from survinet.graph.arrays import Floats, Floats2D
from survinet.graph.jit import kernel, routine
from survinet.models.analysis.availability.order import Step

States = NDArray[np.uint16]
Positions = NDArray[np.int32]
_SPLIT, _CONNECTED, _DROPPED, _FIRST = 0, 1, 2, 3
"""Each level's first positions stand for the outcomes, and its states follow."""


class Sweep(NamedTuple):
    """The probabilities of the three outcomes, and for each step a lower and an upper bound on the link's Birnbaum
    importance: by how much its failure raises the probability of a split."""

    split: float
    connected: float
    dropped: float
    birnbaum: Floats | None
    is_exact: bool


class _Level(NamedTuple):
    """Each state's probability, and its successors where the link is down and where it is up."""

    mass: Floats
    successors: Positions


def sweep(
    steps: list[Step], width: int, up: list[float], down: list[float], most: int, *, traced: bool, deadline: float
) -> Sweep | None:
    """With at most so many states at a time. It is None where the deadline has passed. Importance needs a trace."""
    states = np.tile(np.arange(0, 2 * width, 2, dtype=np.uint16), (_FIRST + 1, 1))
    mass, levels, is_exact = np.array([0.0, 0.0, 0.0, 1.0]), list[_Level](), True
    for step in steps:
        room = 2 * len(mass)
        after, new_mass = np.empty((room, width), np.uint16), np.zeros(room)
        successors, table = np.empty((len(mass), 2), np.int32), np.zeros(2 << room.bit_length(), np.int32)
        count = _advance(states, mass, after, new_mass, successors, table, up[step.link], down[step.link], *step[1:])
        if traced:
            levels.append(_Level(mass, successors))
        states, mass = after[:count], new_mass[:count].copy()
        if count - _FIRST > most:
            is_kept = np.ones(count, dtype=bool)
            is_kept[_FIRST + np.argpartition(mass[_FIRST:], count - _FIRST - most)[: count - _FIRST - most]] = False
            mass[_DROPPED] += mass[~is_kept].sum()
            successors[_FIRST:] = np.where(is_kept, np.cumsum(is_kept) - 1, _DROPPED)[successors[_FIRST:]]
            states, mass, is_exact = states.compress(is_kept, axis=0), mass[is_kept], False
        if time.perf_counter() > deadline:
            return None
    assert math.isclose(mass[:_FIRST].sum(), 1.0, rel_tol=1e-8), "every outcome is counted once"
    birnbaum, chances = np.zeros((len(levels), 2)), np.array([[1.0, 1.0], [0.0, 0.0], [0.0, 1.0]])
    for place, level in reversed(list(enumerate(levels))):
        link, later, chances = steps[place].link, chances, np.empty((len(level.mass), 2))
        birnbaum[place] = _retreat(level.mass, level.successors, later, chances, up[link], down[link])
    split, connected, dropped = mass[:_FIRST].tolist()
    return Sweep(split, connected, dropped, birnbaum if traced else None, is_exact)


@kernel
def _advance(
    states: Annotated[States, 2],
    mass: Floats,
    after: Annotated[States, 2],
    new_mass: Floats,
    successors: Annotated[Positions, 2],
    table: Positions,
    up: float,
    down: float,
    a: int,
    b: int,
    a_brings: bool,
    b_brings: bool,
    a_leaves: bool,
    b_leaves: bool,
    has_all: bool,
) -> int:
    """Decide one link for all states. ``table`` is a hash table of the new ones. Returns the new level's size."""
    count, width = _FIRST, states.shape[1]
    for outcome in range(_FIRST):
        new_mass[outcome] = mass[outcome]
    for state in range(_FIRST, len(mass)):
        first, second = int(states[state, a]) | a_brings, int(states[state, b]) | b_brings
        joined = min(first, second) | (first & 1) | (second & 1)
        for is_up in range(2):
            if is_up and first == second:
                found = successors[state, 0]
            else:
                for slot in range(width):
                    code = first if slot == a else second if slot == b else int(states[state, slot])
                    after[count, slot] = joined if is_up and (code == first or code == second) else code  # noqa: SIM109
                if has_all and _components_with_terminals(after, count) == 1:
                    found = _CONNECTED
                elif (a_leaves and _strands(after, count, a)) or (b_leaves and _strands(after, count, b)):
                    found = _SPLIT
                else:
                    found = _position(after, count, table)
                    count += int(found == count)
            successors[state, is_up] = found
            new_mass[found] += mass[state] * (up if is_up else down)
    return count


@routine
def _components_with_terminals(states: States, state: int) -> int:
    count = 0
    for slot in range(states.shape[1]):
        count += int(states[state, slot] == 2 * slot + 1)
    return count


@routine
def _strands(states: States, state: int, slot: int) -> bool:
    """Free the slot, and say whether that takes a component with a terminal off the frontier."""
    code, heir = int(states[state, slot]), -1
    states[state, slot] = 2 * slot
    if code >> 1 != slot:
        return False
    for other in range(slot + 1, states.shape[1]):
        if states[state, other] == code:
            heir = other if heir < 0 else heir
            states[state, other] = 2 * heir + (code & 1)
    return heir < 0 and code & 1 == 1


@routine
def _position(states: States, state: int, table: Positions) -> int:
    """That of an equal state, or else its own, under which it is then entered."""
    key, mask = 0, len(table) - 1
    for slot in range(states.shape[1]):
        key = (key * 1_000_003 + int(states[state, slot])) & 0x7FF_FFFF_FFFF
    at = ((key ^ (key >> 21)) & 0x7FFF_FFFF) * 2_654_435_761 >> 24 & mask
    while table[at]:
        slot = 0
        while slot < states.shape[1] and states[table[at], slot] == states[state, slot]:
            slot += 1
        if slot == states.shape[1]:
            return int(table[at])
        at = (at + 1) & mask
    table[at] = state
    return state


@kernel
def _retreat(
    mass: Floats, successors: Annotated[Positions, 2], later: Floats2D, chances: Floats2D, up: float, down: float
) -> tuple[float, float]:
    """Fill in bounds on each state's chance of ending split, and return those on the link's Birnbaum importance."""
    lower, upper = 0.0, mass[_DROPPED]
    for outcome in range(_FIRST):
        chances[outcome, 0], chances[outcome, 1] = later[outcome, 0], later[outcome, 1]
    for state in range(_FIRST, len(mass)):
        failed, working = successors[state, 0], successors[state, 1]
        for side in range(2):
            chances[state, side] = down * later[failed, side] + up * later[working, side]
        if failed != working or failed == _DROPPED:
            lower += mass[state] * max(0.0, later[failed, 0] - later[working, 1])
            upper += mass[state] * max(0.0, later[failed, 1] - later[working, 0])
    return lower, upper
