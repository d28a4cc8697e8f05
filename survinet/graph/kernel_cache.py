"""The cache of compiled kernels: numba's own, made safe against damage and against stale code.

numba notices a change only in a kernel's own file, and trusts whatever it reads. Here an entry is stamped with all that
the kernel is compiled from, and carries a checksum. This is the one module that uses numba's private names. Where they
fail, or no folder can be written to, the kernel is compiled anew.
"""

import hashlib
import pickle
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from types import FunctionType, ModuleType

from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache
from numba.core.dispatcher import Dispatcher


class KernelCache(NullCache):  # type: ignore[misc]
    """Nothing is looked at until the kernel is first called, when all that it refers to has been defined."""

    def __init__(self, function: Callable[..., object], options: str) -> None:
        self._function, self._options = function, options

    def load_overload(self, signature: object, context: object) -> object:
        # numba sets up all of its compiler before it looks in a cache, which takes longer than most solves. Code that
        # allocates nothing needs none of that.
        with suppress(Exception):
            return self._store._load_overload(signature, context)
        with suppress(Exception):
            return self._store.load_overload(signature, context)
        return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):
            self._store.save_overload(signature, compiled)

    @cached_property
    def _store(self) -> FunctionCache:
        store = FunctionCache(self._function)
        stamp = _digest(repr([self._options, *_ingredients(self._function, set())]).encode())
        store._cache_file = _CheckedFiles(store.cache_path, store._impl.filename_base, stamp)
        return store


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """An entry holds its key too, since two processes that compile at once may each claim the same file."""

    def save(self, key: object, data: object) -> None:
        content = self._dump((key, data))
        super().save(key, (_digest(content), content))

    def load(self, key: object) -> object:
        with suppress(Exception):
            checksum, content = super().load(key)
            if checksum == _digest(content):
                own_key, data = pickle.loads(content)
                return data if own_key == key else None
        return None

    def _load_index(self) -> object:
        with suppress(Exception):
            return super()._load_index()
        return {}


def _ingredients(thing: object, seen: set[object]) -> Iterator[object]:
    """The sources of the functions that it calls, the constants that they read, and the fields of their tuples."""
    thing = thing.py_func if isinstance(thing, Dispatcher) else thing
    if isinstance(thing, int | float | tuple):
        yield thing
    elif isinstance(thing, FunctionType | type) and thing.__module__.startswith("survinet.") and thing not in seen:
        seen.add(thing)
        parts = list(thing.__annotations__.values())
        yield list(thing.__annotations__)
        if isinstance(thing, FunctionType):
            yield _source_digest(thing.__code__.co_filename)
            names = thing.__code__.co_names
            named = [thing.__globals__.get(name) for name in names]
            ours = [one for one in named if isinstance(one, ModuleType) and one.__name__.startswith("survinet.")]
            parts += [*named, *(vars(module).get(name) for module in ours for name in names), thing.__defaults__]
        for part in parts:
            yield from _ingredients(part, seen)


@cache
def _source_digest(path: str) -> str:
    return _digest(Path(path).read_bytes())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
