"""The types that a kernel is compiled for, as its annotations state them."""

import typing
from collections.abc import Callable
from typing import Annotated, Any

import numba
import numpy as np

Signature = tuple[Any, ...]


def signature_of(function: Callable[..., object]) -> Signature:
    hints = typing.get_type_hints(function, include_extras=True)
    return tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")


def _numba_type(hint: Any, dimensions: int = 1) -> Any:
    """An array has one dimension, unless it is annotated with their number."""
    if typing.get_origin(hint) is Annotated:
        return _numba_type(*typing.get_args(hint))
    if typing.get_origin(hint) in (np.ndarray, np.typing.NDArray):
        dtype = typing.get_args(hint)[-1]
        return numba.types.Array(numba.from_dtype(np.dtype((*typing.get_args(dtype), dtype)[0])), dimensions, "C")
    if issubclass(hint, tuple):
        return numba.types.BaseTuple.from_types(signature_of(hint), hint)
    return numba.typeof(hint())
