"""A kernel's call as plain Python, which can be taken back and left to the compiled kernel."""

import ctypes
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

_MOST_BYTES = 8_000_000
"""Arguments of more than this are not copied for a call that would hardly end in time."""
_DELIVERY = 1.0
"""Seconds to wait for an exception from another thread. One that met a finalizer was swallowed, and never comes."""


class Abandoned(BaseException):
    """The call did not end as plain Python, and has left its arguments as they were."""


class Call:
    """Kernels work in place, so their arrays are copied first. A flag named ``halt`` is the clock's, and is not."""

    def __init__(self, function: Callable[..., object], arguments: tuple[object, ...]) -> None:
        self._function, self._arguments = function, arguments
        named = list(_arrays(function.__code__.co_varnames, arguments))
        self._halts = [array for name, array in named if name == "halt"]
        self.arrays = [array for name, array in named if name != "halt" and array.flags.writeable]
        self._thread = threading.get_ident()
        self._under_way = threading.Lock()  # free while the call runs, and whoever takes it decides how that ends
        self._under_way.acquire()

    @property
    def is_small(self) -> bool:
        return sum(array.nbytes for array in self.arrays) <= _MOST_BYTES

    @property
    def is_halted(self) -> bool:
        return any(halt[0] for halt in self._halts)

    def run(self) -> object:
        """Raises ``Abandoned`` also where Python's arithmetic is not the machine's, as in an overflow."""
        copies = [array.copy() for array in self.arrays]
        with np.errstate(all="ignore", over="raise"):
            try:
                return self._run_until_abandoned()
            except Abandoned:
                for array, copy in zip(self.arrays, copies, strict=True):
                    array[...] = copy
                raise

    def abandon(self) -> None:
        """From another thread: have ``run`` raise ``Abandoned``, if it is under way."""
        if self._under_way.acquire(blocking=False):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(self._thread), ctypes.py_object(Abandoned))

    def _run_until_abandoned(self) -> object:
        is_delivered = False
        try:
            self._under_way.release()
            return self._function(*self._arguments)
        except Abandoned:
            is_delivered = True
            raise
        except (ArithmeticError, ValueError) as error:
            raise Abandoned from error
        finally:
            if not is_delivered and not self._under_way.acquire(blocking=False):
                for _ in range(1000):  # the exception must strike here, and not in the caller
                    time.sleep(_DELIVERY / 1000)


def _arrays(names: tuple[str, ...], values: tuple[Any, ...]) -> Iterator[tuple[str, Any]]:
    for name, value in zip(names, values, strict=False):
        if isinstance(value, np.ndarray):
            yield name, value
        elif isinstance(value, tuple):
            yield from _arrays(getattr(value, "_fields", ("",) * len(value)), value)
