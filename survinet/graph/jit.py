"""How kernels are compiled.

Kernels never allocate: their callers hand them every array. That lets numba leave out reference counting, which
otherwise dominates both the compile time and each call that passes a tuple of arrays.

numba renews a cached kernel only when the kernel's own file changes. After editing a routine that kernels in other
files call, delete the ``__pycache__`` folders.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache

_F = TypeVar("_F", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """numba sets up all of its compiler before it looks in a cache, which takes longer than most solves. Code that
    allocates nothing needs none of that. The shortcut is not part of numba's interface, so any failure undoes it."""

    def load_overload(self, signature: object, context: object) -> object:
        with suppress(Exception):
            return self._load_overload(signature, context)
        return super().load_overload(signature, context)


def kernel(function: _F) -> _F:
    """Compile a function that Python calls. It is cached on disk, and other threads run while it does."""
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
        compiled._cache = _QuickCache(function)
    except RuntimeError:  # no folder can be written to: compile on every run
        compiled = numba.njit(**_OPTIONS)(function)
    return cast(_F, compiled)


def routine(function: _F) -> _F:
    """Compile a function that only kernels call. It gets no entry from Python, which halves the compile time."""
    return cast(_F, numba.extending.register_jitable(**_OPTIONS)(function))


def view(function: _F) -> _F:
    """A routine that returns a slice. Without reference counts numba allows that only where it is inlined."""
    return cast(_F, numba.njit(inline="always")(function))


class _Watcher(event.Listener):  # type: ignore[misc]
    def __init__(self, tell: Callable[[bool], None]) -> None:
        self._tell = tell
        self._depth = 0

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth == 1:
            self._tell(True)

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._tell(False)


@contextmanager
def watching_compiler(tell: Callable[[bool], None]) -> Iterator[None]:
    """Call ``tell(True)`` when numba starts to compile and ``tell(False)`` when it ends. Cache hits are silent."""
    with event.install_listener("numba:compile", _Watcher(tell)):
        yield
