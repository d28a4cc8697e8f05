"""Run a method on a thread of its own, so that the caller's thread can keep time, report progress and take Ctrl-C.

Python delivers Ctrl-C only to the main thread and only between bytecodes, so it would go unheard for as long as a
kernel or a solver ran there. This way needs no signal handler.
"""

from collections.abc import Callable
from contextlib import suppress

from survinet.graph.jit import watching_compiler
from survinet.solvers.clock import Clock
from survinet.solvers.threads import Worker

_TICK = 0.05
_GRACE = 1.2
"""Seconds that a method gets to wind up. One that takes longer is left behind, and its best so far is the answer."""


def supervise(work: Callable[[], None], clock: Clock, tick: Callable[[], object]) -> bool:
    """Run the work until it ends or the clock's limit is up. Returns whether Ctrl-C ended it."""
    worker = Worker(work)
    interrupted = False
    try:
        with watching_compiler(clock.pause):
            try:
                worker.start()
                while clock.remaining and not worker.wait(_TICK if clock.is_paused else min(_TICK, clock.remaining)):
                    tick()
                clock.stop()
                while clock.counted < clock.limit + _GRACE and not worker.wait(_TICK):
                    tick()
            except KeyboardInterrupt:
                interrupted = True
                clock.stop()
                with suppress(KeyboardInterrupt):
                    worker.wait(_GRACE)
    finally:
        clock.stop()
        clock.abandon[0] = True
    return interrupted


def stopped_early(interrupted: bool, clock: Clock) -> str:
    """Why a solve has no solution, though there may be one."""
    if interrupted or not clock.remaining:
        return f"{'Interrupted' if interrupted else 'The time was up'} before a solution was found."
    return "The method found no solution; try another."


def gave_up(error: Exception) -> str:
    return f"the search ended early, since a solver gave up ({error}); try another seed or method."
