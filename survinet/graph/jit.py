"""How kernels are compiled.

Kernels never allocate: their callers hand them every array. That lets numba leave out reference counting, which
otherwise dominates both the compile time and each call that passes a tuple of arrays. Until they are compiled they run
as plain Python, so they must mean the same there.
"""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
from numba.core.registry import CPUDispatcher
from numba.core.targetconfig import TargetConfig
from numba.core.typing import templates

from survinet.graph.kernels.kernel import Kernel

_F = TypeVar("_F", bound=Callable[..., object])
_OPTIONS: dict[str, object] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: _F) -> _F:
    """Compile a function that Python calls. It is cached on disk, and other threads run while it does."""
    return function if numba.config.DISABLE_JIT else cast(_F, Kernel(function, _OPTIONS))


def is_compiled(function: Callable[..., object]) -> bool:
    """Whether a kernel is as fast as it will get."""
    return not isinstance(function, Kernel) or function.is_compiled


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


class _View(CPUDispatcher):  # type: ignore[misc]
    """Called from Python, as by a kernel that is not compiled yet, it stays plain Python."""

    def __call__(self, *arguments: object) -> object:
        return self.py_func(*arguments)


def view(function: _F) -> _F:
    """A routine that is inlined. Without reference counts only such a one may return a slice.

    It also saves compile time above large routines, which each caller optimizes anew.
    """
    return cast(_F, _View(function, targetoptions={"nopython": True, "inline": "always"}))
