import subprocess
import sys

PROGRAM = """
import sys
import numpy as np
from survinet.graph.spanning import components

print(len(set(components(4, np.array([0, 2]), np.array([1, 3])))), "numba.np.arraymath" in sys.modules)
"""


def test_a_cached_kernel_runs_without_the_compiler():
    outputs = [subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True).stdout for _ in range(2)]
    assert outputs[1] == "2 False\n"
