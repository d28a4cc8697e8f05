"""Tells clocks of the time that goes by for want of compiled kernels, which counts against no limit."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal

Cause = Literal["interpreting", "compiling"]

_lock = threading.RLock()
_under_way: Counter[Cause] = Counter()
_watchers: list[Callable[[bool], None]] = []


@contextmanager
def watching_delays(tell: Callable[[bool], None]) -> Iterator[None]:
    """Call ``tell(True)`` when any thread starts to wait for a compiler or to interpret, and ``tell(False)`` after."""
    with _lock:
        _watchers.append(tell)
        if _under_way.total():
            tell(True)
    try:
        yield
    finally:
        with _lock:
            _watchers.remove(tell)


def is_compiling() -> bool:
    """Whether any thread waits for a compiler."""
    return _under_way["compiling"] > 0


@contextmanager
def delay(cause: Cause) -> Iterator[None]:
    _count(cause, 1)
    try:
        yield
    finally:
        _count(cause, -1)


def _count(cause: Cause, step: int) -> None:
    with _lock:
        before = _under_way.total()
        _under_way[cause] += step
        if not before or not _under_way.total():
            for tell in _watchers:
                tell(not before)
