import pytest

from survinet.solvers.capacity.context import CapacityContext
from survinet.solvers.incumbent import Incumbent
from survinet.solvers.protocol import Run
from survinet.solvers.runtime.clock import Clock
from survinet.solvers.runtime.supervisor import Supervisor
from survinet.solvers.settings import Settings


@pytest.fixture
def opened():
    """The context of a problem that has a solution, with its first plan."""

    def context_of(problem):
        clock = Clock()
        context = CapacityContext(problem, Run("test", Settings(threads=1), clock, Supervisor(clock), Incumbent()))
        context.open()
        return context

    return context_of
