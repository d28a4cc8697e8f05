"""One deadline over all phases and threads of a solve."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np


class Halted(Exception):  # noqa: N818 - the normal end of a limited solve, not an error
    """Unwinds a method whose time is up. Whatever it had found is already with its incumbent."""


class Clock:
    """Tells a method when to stop. The limit does not run while kernels are being compiled.

    Kernels can't ask the time, so they watch ``halt[0]``. The work for a first solution watches ``abandon[0]``
    instead, which is set a little later.
    """

    def __init__(self, limit: float | None = None) -> None:
        self.limit = math.inf if limit is None else limit
        self.halt = np.zeros(1, dtype=bool)
        self.abandon = np.zeros(1, dtype=bool)
        self._started = time.perf_counter()
        self._paused_at: float | None = None
        self._paused_for = 0.0
        self._alarms: list[Callable[[], None]] = []
        self._lock = threading.Lock()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def counted(self) -> float:
        """The seconds that count against the limit."""
        paused_at = self._paused_at
        return (self.seconds if paused_at is None else paused_at) - self._paused_for

    @property
    def remaining(self) -> float:
        return max(0.0, self.limit - self.counted)

    @property
    def is_paused(self) -> bool:
        return self._paused_at is not None

    def pause(self, paused: bool) -> None:
        if self._paused_at is not None:
            self._paused_for += self.seconds - self._paused_at
        self._paused_at = self.seconds if paused else None

    def stop(self) -> None:
        self.halt[0] = True
        with self._lock:
            for alarm in self._alarms:
                alarm()

    def checkpoint(self) -> None:
        if self.halt[0]:
            raise Halted

    @contextmanager
    def alarm(self, interrupt: Callable[[], None]) -> Iterator[None]:
        """Have a solver interrupted, from another thread, if the clock stops within this block."""
        with self._lock:
            self._alarms.append(interrupt)
        try:
            yield
        finally:
            with self._lock:
                self._alarms.remove(interrupt)
