import subprocess
import sys

import numba
from numba.core import event

from survinet.graph.jit import routine

PROGRAM = """
import sys
import numpy as np
from survinet.graph.spanning import components

print(len(set(components(4, np.array([0, 2]), np.array([1, 3])))), "numba.np.arraymath" in sys.modules)
"""


def test_a_cached_kernel_runs_without_the_compiler():
    outputs = [subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True).stdout for _ in range(2)]
    assert outputs[1] == "2 False\n"


def test_a_routine_that_kernels_and_routines_call_is_compiled_once():
    compiled = []

    class Counting(event.Listener):
        def on_start(self, started):
            compiled.append(started.data["dispatcher"].py_func.__name__)

        def on_end(self, _):
            pass

    @routine
    def inner(value):
        return value + 1

    @routine
    def outer(value):
        return inner(value)

    with event.install_listener("numba:compile", Counting()):
        assert numba.njit(lambda value: inner(value) + outer(value))(1.0) == 4
    assert compiled.count("inner") == 1
