"""The time that goes by for want of compiled kernels, which counts against no limit."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal

Cause = Literal["interpreting", "compiling"]


class _Delays:
    """Those of all threads. ``lost`` are the seconds of the delays that have ended, and the last began ``since``."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.under_way: Counter[Cause] = Counter()
        self.watchers: list[Callable[[bool], None]] = []
        self.lost = self.since = 0.0

    def count(self, cause: Cause, step: int) -> None:
        with self.lock:
            begins = not self.under_way.total()
            self.under_way[cause] += step
            if begins or not self.under_way.total():
                now = time.perf_counter()
                self.lost, self.since = self.lost + (0.0 if begins else now - self.since), now
                for tell in self.watchers:
                    tell(begins)


_DELAYS = _Delays()


@contextmanager
def delay(cause: Cause) -> Iterator[None]:
    _DELAYS.count(cause, 1)
    try:
        yield
    finally:
        _DELAYS.count(cause, -1)


@contextmanager
def watching_delays(tell: Callable[[bool], None]) -> Iterator[None]:
    """Call ``tell(True)`` when any thread starts to wait for a compiler or to interpret, and ``tell(False)`` after."""
    with _DELAYS.lock:
        _DELAYS.watchers.append(tell)
        if _DELAYS.under_way.total():
            tell(True)
    try:
        yield
    finally:
        with _DELAYS.lock:
            _DELAYS.watchers.remove(tell)


def counted_time() -> float:
    """A counter of seconds that stands still during delays."""
    with _DELAYS.lock:
        return (_DELAYS.since if _DELAYS.under_way.total() else time.perf_counter()) - _DELAYS.lost


def is_compiling() -> bool:
    """Whether any thread waits for a compiler."""
    return _DELAYS.under_way["compiling"] > 0
