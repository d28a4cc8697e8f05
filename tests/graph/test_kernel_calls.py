import importlib
import pkgutil

from numba.core.dispatcher import Dispatcher

import survinet.graph
from survinet.graph.kernel_cache import KernelCache, _own_ingredients


def test_no_compiled_code_calls_a_kernel():
    """A cached kernel keeps nothing that compiled code could link to."""
    kernels = set()
    for folder in ("graph", "models", "solvers"):
        package = importlib.import_module(f"survinet.{folder}")
        for found in pkgutil.walk_packages(package.__path__, f"{survinet.__name__}.{folder}."):
            things = vars(importlib.import_module(found.name)).values()
            compiled = (one for one in things if isinstance(one, Dispatcher))
            kernels |= {one.py_func for one in compiled if isinstance(one._cache, KernelCache)}
    called = [part for kernel in kernels for part in _own_ingredients(kernel)[1]]
    for part in called:
        called += [one for one in _own_ingredients(part)[1] if one not in called]
    assert len(kernels) > 20
    assert not kernels & set(called)
