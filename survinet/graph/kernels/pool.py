"""Compiling on all cores. numba compiles one function at a time in a process, so each core gets a process."""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from survinet.graph.cores import usable_cores
from survinet.graph.kernels.signatures import Signature

_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from survinet.graph.kernels.helper import serve; serve()"
_MOST_PROCESSES = 8
_LINGER = 5.0
"""Seconds that a process waits for more work. Starting one takes as long as compiling two small kernels."""


@dataclass(eq=False)
class Job:
    """One kernel to compile. Once it is ``done`` the kernel is in the cache, unless no process could put it there."""

    function: Callable[..., object]
    signature: Signature
    effort: float
    """The seconds that compiling will take, roughly."""
    seconds: float = 0.0
    """That the kernel has run as plain Python."""
    is_awaited: bool = False
    done: threading.Event = field(default_factory=threading.Event)


class Pool:
    """Processes start when there is work for them, and end when there is none, or with the program."""

    def __init__(self) -> None:
        self._begin()
        atexit.register(self.close)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._begin)

    def _begin(self) -> None:
        self._lock = threading.Condition()
        self._idle, self._is_closing = 0, False
        self._queued: list[Job] = []
        self._taken: set[Job] = set()
        self._children: dict[threading.Thread, subprocess.Popen[bytes]] = {}

    def submit(self, job: Job) -> None:
        """One core is left to the program, unless that waits."""
        with self._lock:
            if job.done.is_set() or job in self._taken or (self._is_closing and not job.is_awaited):
                return
            if job not in self._queued:
                self._queued.append(job)
                self._lock.notify()
            cores = min(usable_cores(), _MOST_PROCESSES)
            if len(self._queued) > self._idle and len(self._children) < (cores if job.is_awaited else cores - 1):
                self._start()
            if job.is_awaited and not self._children:
                self._queued.remove(job)
                job.done.set()

    def close(self) -> None:
        """End the processes. What they have finished stays in the cache."""
        with self._lock:
            self._queued.clear()
            self._is_closing = True
            self._lock.notify_all()
            children = dict(self._children)
        for thread, child in children.items():
            child.kill()
            thread.join()
        self._is_closing = False

    def _start(self) -> None:
        if not Path(sys.executable or "").name.lower().startswith("python"):  # embedded in another program
            return
        with suppress(OSError):
            child = subprocess.Popen(
                [sys.executable, "-c", _SERVE, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # out of the terminal's reach, which sends Ctrl-C to a whole group
            )
            thread = threading.Thread(target=self._feed, args=(child,), daemon=True)
            self._children[thread] = child
            thread.start()

    def _feed(self, child: "subprocess.Popen[bytes]") -> None:
        assert child.stdin is not None
        assert child.stdout is not None
        is_alive = True
        while job := self._take(child):
            try:
                request = job.function.__module__, job.function.__name__, job.signature
                pickle.dump(pickle.dumps(request), child.stdin)
                child.stdin.flush()
                is_alive = is_alive and bool(child.stdout.readline())
            except (OSError, pickle.PicklingError):
                is_alive = False
            finally:
                job.done.set()

    def _take(self, child: "subprocess.Popen[bytes]") -> Job | None:
        with self._lock:
            self._idle += 1
            self._lock.wait_for(lambda: self._queued or self._is_closing, _LINGER)
            self._idle -= 1
            if self._queued:
                job = max(self._queued, key=lambda one: (one.is_awaited, one.seconds / one.effort))
                self._queued.remove(job)
                self._taken.add(job)
                return job
            child.kill()
            with suppress(OSError), child:  # closes the pipes, and waits
                pass
            del self._children[threading.current_thread()]
            return None


POOL = Pool()
