"""A kernel runs as plain Python for as long as that is quicker than compiling it.

Compiling takes up to ten seconds, and a small problem is solved in less without it. How long a call will take can't be
told beforehand. So it is tried, while other processes compile, and taken back if it lasts too long.
"""

import atexit
import functools
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from types import FunctionType

import numba
from numba.core.compiler_lock import global_compiler_lock

from survinet.graph.kernels.cache import KernelCache, reached_from
from survinet.graph.kernels.delays import delay
from survinet.graph.kernels.interpreter import Abandoned, Call
from survinet.graph.kernels.pool import POOL, Job
from survinet.graph.kernels.signatures import Signature, signature_of

_BEFORE_COMPILING = 0.2
"""A spare core compiles a kernel once that has run as plain Python for this share of the time that compiling takes."""
_BYTES_A_SECOND = 2000
"""Of bytecode, that numba compiles, roughly."""
_BEFORE_WAITING = 2.5
"""Seconds of plain Python in one kernel, after which the program waits for it to be compiled."""
_OVER_ALL_RUNS = 10.0
"""The same over all runs together, so that short ones which never wait still end up with compiled kernels."""
_NOT_WORTH_A_PROCESS = 0.2  # seconds
_TICK = 0.02


class Kernel:
    """Called as its function is, with positional arguments."""

    def __init__(self, function: Callable[..., object], options: dict[str, object]) -> None:
        functools.update_wrapper(self, function)
        self.function = function
        self.cache = KernelCache(function, repr(options))
        self.dispatcher = numba.njit(**options)(function)
        self.dispatcher._cache = self.cache
        self._is_compiled = self._is_missing = False
        self._job: Job | None = None
        self._patience = _BEFORE_WAITING

    def __call__(self, *arguments: object) -> object:
        if not self._is_compiled:
            job = self._job or self._look_up(tuple(map(numba.typeof, arguments)))
            if job and not job.done.is_set():
                with suppress(Abandoned):
                    return self._interpret(job, Call(self.function, arguments))
            if job:
                self.compile(job.signature)  # or load it, if another process has
        return self.dispatcher(*arguments)

    @functools.cached_property
    def signature(self) -> Signature:
        return signature_of(self.function)

    @property
    def effort(self) -> float:
        """A guess at the seconds that compiling takes."""
        functions = (one for one in reached_from(self.function) if isinstance(one, FunctionType))
        return sum(len(one.__code__.co_code) for one in functions) / _BYTES_A_SECOND

    @property
    def is_compiled(self) -> bool:
        if self._job is None and not self._is_compiled and not self._is_missing:
            self._is_missing = not self.load(self.signature)
        return self._is_compiled or (self._job is not None and self._job.done.is_set())

    def compile(self, signature: Signature) -> None:
        """Load the kernel from the cache, or else compile it in this process."""
        if not self.load(signature):
            with delay("compiling"):
                self.dispatcher.compile(signature)
            self._is_compiled = True

    def load(self, signature: Signature) -> bool:
        """Whether the kernel is loaded, or could be from the cache."""
        with global_compiler_lock:
            if signature not in self.dispatcher.overloads:
                compiled = self.cache.load_overload(signature, self.dispatcher.targetctx)
                if compiled is None:
                    return False
                self.dispatcher.add_overload(compiled)
            self._is_compiled = True
            return True

    def _look_up(self, signature: Signature) -> Job | None:
        if self.load(signature):
            return None
        with global_compiler_lock:
            if self._job is None:
                self._patience = min(_BEFORE_WAITING, _OVER_ALL_RUNS - self.cache.seconds_interpreted())
                self._job = _uncompiled[self] = Job(self.function, signature, self.effort)
        return self._job

    def _interpret(self, job: Job, call: Call) -> object:
        """Raises ``Abandoned`` once the kernel has been compiled instead. A halted one will be quick either way."""
        if call.is_small and job.seconds < self._patience:
            with suppress(Abandoned):
                return _WATCH.run(call, job, self._patience)
        job.is_awaited = True
        with delay("compiling"):
            POOL.submit(job)
            while not job.done.wait(_TICK):
                if call.is_halted and call.is_small:
                    with suppress(Abandoned):
                        return _WATCH.run(call, job, float("inf"))
                    job.done.wait()
        raise Abandoned


_uncompiled: dict[Kernel, Job] = {}


def _charge(job: Job, seconds: float) -> None:
    job.seconds += seconds
    if job.seconds >= max(_NOT_WORTH_A_PROCESS, _BEFORE_COMPILING * job.effort):
        POOL.submit(job)


class _Watch:
    """A thread that times the calls that run as plain Python, for as long as there are any."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._calls: dict[Call, tuple[Job, float, float]] = {}
        self._thread: threading.Thread | None = None

    def run(self, call: Call, job: Job, patience: float) -> object:
        with self._lock:
            self._calls[call] = job, patience, time.perf_counter()
            if self._thread is None or not self._thread.is_alive():
                self._thread = threading.Thread(target=self._watch, daemon=True)
                self._thread.start()
        try:
            with delay("interpreting"):
                return call.run()
        finally:
            with self._lock:
                _charge(job, time.perf_counter() - self._calls.pop(call)[2])

    def _watch(self) -> None:
        while True:
            time.sleep(_TICK)
            with self._lock:
                now = time.perf_counter()
                for call, (job, patience, since) in self._calls.items():
                    _charge(job, now - since)
                    self._calls[call] = job, patience, now
                    if job.done.is_set() or job.seconds >= patience:
                        call.abandon()
                if not self._calls:
                    self._thread = None
                    return


_WATCH = _Watch()


@atexit.register
def wind_up() -> None:
    """End all compiling, and note how long each kernel has run without."""
    jobs = _uncompiled.copy()
    _uncompiled.clear()
    for kernel, job in jobs.items():
        if not job.done.is_set():
            kernel.cache.add_seconds_interpreted(job.seconds)
    POOL.close()
