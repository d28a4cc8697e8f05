"""Keep the solvers' own text off standard output.

HiGHS prints some remarks with C's ``printf``, whatever its options say. Python does not write through C's ``stdout``,
so pointing that elsewhere silences the solvers and nothing of the caller's.
"""

import ctypes
import os
import platform
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache


class _CStdout:
    """Solves may overlap on several threads, so the last to end puts the stream back."""

    def __init__(self, name: str) -> None:
        library = ctypes.CDLL(None)
        library.fopen.restype = ctypes.c_void_p
        self._stream, self._nowhere = ctypes.c_void_p.in_dll(library, name), library.fopen(os.devnull.encode(), b"w")
        self._before, self._users, self._lock = self._stream.value, 0, threading.Lock()

    def count(self, change: int) -> None:
        with self._lock:
            if not self._users:
                self._before = self._stream.value
            self._users += change
            self._stream.value = self._nowhere if self._users and self._nowhere else self._before


@cache
def _c_stdout() -> _CStdout | None:
    """Only these two C libraries say that the variable may be set."""
    if sys.platform == "darwin":
        return _CStdout("__stdoutp")
    return _CStdout("stdout") if platform.libc_ver()[0] == "glibc" else None


@contextmanager
def solvers_silenced() -> Iterator[None]:
    stream = _c_stdout()
    if stream is None:
        yield
        return
    stream.count(1)
    try:
        yield
    finally:
        stream.count(-1)
