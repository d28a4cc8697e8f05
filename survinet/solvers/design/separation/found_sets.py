"""Room in which a kernel leaves the sets that it finds."""

import numpy as np

from survinet.graph.arrays import Ints, Ragged, zeros
from survinet.graph.jit import routine


def room_for(sets: int, items: int) -> Ragged:
    return Ragged(zeros(sets + 1), np.empty(items, dtype=np.int64))


def first_sets(room: Ragged, count: int) -> Ragged:
    return Ragged(room.start[: count + 1].copy(), room.items[: room.start[count]].copy())


@routine
def record(room: Ragged, count: int, items: Ints) -> bool:
    """Store the items as set number ``count``. Returns False, and stores nothing, where there is no room."""
    if count + 1 >= len(room.start) or room.start[count] + len(items) > len(room.items):
        return False
    for place in range(len(items)):
        room.items[room.start[count] + place] = items[place]
    room.start[count + 1] = room.start[count] + len(items)
    return True
