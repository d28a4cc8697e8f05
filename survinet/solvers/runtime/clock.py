"""One deadline over all phases and threads of a solve."""

import copy
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from survinet.graph.jit import is_compiled

_EARLY, _EARLY_SHARE = 2.0, 0.1  # seconds, and at most this share of the limit
_NAP = 0.05


class Halted(Exception):  # noqa: N818 - the normal end of a limited solve, not an error
    """Unwinds a method whose time is up. Whatever it had found is already with its incumbent."""


class _Stopwatch:
    def __init__(self) -> None:
        self.started = time.perf_counter()
        self.paused_at: float | None = None
        self.paused_for = 0.0


class Clock:
    """Tells a method when to stop. The limit does not run while kernels are being compiled.

    Kernels can't ask the time, so they watch ``halt[0]``. The work for a first solution watches ``abandon[0]``
    instead, which is set a little later. A solve that ``must_repeat`` takes the same steps whatever is compiled.
    """

    def __init__(self, limit: float | None = None, *, must_repeat: bool = True) -> None:
        self._early = 0.0 if must_repeat else min(_EARLY, _EARLY_SHARE * (limit or math.inf))
        self.abandon = np.zeros(1, dtype=bool)
        self._watch = _Stopwatch()
        self._lock = threading.Lock()
        self._begin(math.inf if limit is None else limit)

    def _begin(self, limit: float) -> None:
        self.limit = limit
        self.halt = np.zeros(1, dtype=bool)
        self._alarms: list[Callable[[], None]] = []
        self._phases: list[Clock] = []

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._watch.started

    @property
    def counted(self) -> float:
        """The seconds that count against the limit."""
        paused_at = self._watch.paused_at
        return (self.seconds if paused_at is None else paused_at) - self._watch.paused_for

    @property
    def remaining(self) -> float:
        return max(0.0, self.limit - self.counted)

    @property
    def is_paused(self) -> bool:
        return self._watch.paused_at is not None

    def pause(self, paused: bool) -> None:
        watch = self._watch
        if watch.paused_at is not None:
            watch.paused_for += self.seconds - watch.paused_at
        watch.paused_at = self.seconds if paused else None

    def stop(self) -> None:
        self.halt[0] = True
        with self._lock:
            for alarm in self._alarms:
                alarm()
        for phase in list(self._phases):
            phase.stop()

    def stop_if_due(self) -> None:
        """Stop this clock, or any of its phases, whose time is up."""
        if self.halt[0] or not self.remaining:
            self.stop()
        for phase in list(self._phases):
            phase.stop_if_due()

    def checkpoint(self) -> None:
        if self.halt[0]:
            raise Halted

    def sleep(self, seconds: float) -> None:
        """Wait so long, unless the clock stops first, which halts."""
        stopped = threading.Event()
        with self.alarm(stopped.set):
            self.checkpoint()
            stopped.wait(seconds)
        self.checkpoint()

    def is_too_early_for(self, kernel: Callable[..., object]) -> bool:
        """Whether to leave out a heuristic whose kernel is not compiled, since the solve may yet end without it."""
        return self.counted < self._early and not is_compiled(kernel)

    def give_head_start(self, seconds: float, kernel: Callable[..., object]) -> None:
        """Sleep before a heuristic on another core: so long, and while it is too early for its kernel."""
        self.sleep(seconds)
        while self.is_too_early_for(kernel):
            self.sleep(_NAP)

    @contextmanager
    def phase(self, seconds: float) -> Iterator["Clock"]:
        """The same clock with an earlier limit, so many seconds from now. Stopping it ends only the phase."""
        phase = copy.copy(self)
        phase._begin(min(self.limit, self.counted + seconds))
        self._phases.append(phase)
        try:
            self.stop_if_due()
            yield phase
        finally:
            self._phases.remove(phase)

    def overtime(self) -> "Clock":
        """The same clock for work that may run a little past the limit, such as the check of a last solution."""
        other = copy.copy(self)
        other._begin(math.inf)
        other.halt = self.abandon
        return other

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
