"""How kernels are compiled.

Kernels never allocate: their callers hand them every array. That lets numba leave out reference counting, which
otherwise dominates both the compile time and each call that passes a tuple of arrays.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar, cast

import numba
from numba.core import event
from numba.core.targetconfig import TargetConfig
from numba.core.typing import templates

from survinet.graph.kernel_cache import KernelCache

_F = TypeVar("_F", bound=Callable[..., object])
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: _F) -> _F:
    """Compile a function that Python calls. It is cached on disk, and other threads run while it does."""
    compiled = numba.njit(**_OPTIONS)(function)
    compiled._cache = KernelCache(function, repr(_OPTIONS))
    return cast(_F, compiled)


class _WhateverTheCaller(dict[tuple[object, ...], object]):
    """numba compiles a routine anew for each caller's flags, and a kernel's differ from a routine's. Ours need not."""

    def __getitem__(self, key: tuple[object, ...]) -> object:
        return super().__getitem__(_without_flags(key))

    def __setitem__(self, key: tuple[object, ...], value: object) -> None:
        super().__setitem__(_without_flags(key), value)


def _without_flags(key: tuple[object, ...]) -> tuple[object, ...]:
    return tuple(part for part in key if not isinstance(part, TargetConfig))


def routine(function: _F) -> _F:
    """Compile a function that only kernels call. It gets no entry from Python, which halves the compile time."""
    registered = numba.extending.register_jitable(**_OPTIONS)(function)
    template = templates.builtin_registry.functions[-1]
    if getattr(template, "_impl_cache", None) == {}:  # else numba has changed, and only compiles some routines twice
        template._impl_cache = _WhateverTheCaller()
    return cast(_F, registered)


def view(function: _F) -> _F:
    """A routine that is inlined. Without reference counts only such a one may return a slice.

    It also saves compile time above large routines, which each caller optimizes anew.
    """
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
