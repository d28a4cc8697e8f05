import numba
import pytest

from survinet.graph.kernels.cache import reached_from
from survinet.graph.kernels.catalogue import all_kernels
from survinet.graph.kernels.kernel import Kernel


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="there are only functions")
def test_no_compiled_code_calls_a_kernel():
    """A cached kernel keeps nothing that compiled code could link to."""
    kernels = all_kernels()
    functions = [one for kernel in kernels for one in reached_from(kernel.function) if hasattr(one, "__code__")]
    named = [one.__globals__.get(name) for one in functions for name in one.__code__.co_names]
    assert len(kernels) > 50
    assert not any(isinstance(one, Kernel) for one in named)
