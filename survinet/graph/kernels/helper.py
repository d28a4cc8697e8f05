"""The process that compiles kernels into the cache. It reads pickled requests, and answers each with a line."""

import gc
import importlib
import os
import pickle
import queue
import sys
import threading
from typing import Any

from numba.core import codegen, compiler

_NICENESS = 5


def serve() -> None:
    gc.disable()  # a tenth of numba's time, and this process is short-lived
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    _leave_routines_unfinished()
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        module, name, signature = pickle.loads(requests.get())
        getattr(importlib.import_module(module), name).compile(signature)
        print(name, flush=True)


def _listen(requests: queue.SimpleQueue[Any]) -> None:
    """The pipe closes however the other process ends, even by a kill, and this one must not outlive it."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    """numba sets up its optimizer anew for each function of a module, even for those that are only declared."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                manager, builder = self._codegen._function_pass_manager()
                manager.run(function, builder)


class _LinkedOnly(_Library):
    """The code of a routine, which is optimized and turned into machine code as part of each kernel that calls it."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _leave_routines_unfinished() -> None:
    """numba takes each routine all the way to machine code that nothing runs. That is a third of its time.

    This changes numba itself, so it is done in no process but this one. If it fails, the caller compiles as usual.
    """
    begin, set_environment = compiler.CompilerBase.__init__, codegen.JITCPUCodegen.set_env

    def begin_with_library(self: Any, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        _, _, flags, _ = rest
        if library is None:
            library = (_LinkedOnly if flags.no_cpython_wrapper else _Library)(target.codegen(), "survinet")
            library.enable_object_caching()
        begin(self, typing, target, library, *rest)

    def set_if_defined(self: Any, name: str, environment: Any) -> None:
        if self._engine.is_symbol_defined(name):
            set_environment(self, name, environment)

    compiler.CompilerBase.__init__ = begin_with_library
    codegen.JITCPUCodegen.set_env = set_if_defined
