"""All kernels of the package, to see which are in the cache and to compile the others ahead of time."""

import importlib
from collections.abc import Callable
from pathlib import Path

from survinet.graph.kernels.kernel import Kernel
from survinet.graph.kernels.pool import POOL, Job

_PACKAGE = Path(__file__).parents[2]


def all_kernels() -> list[Kernel]:
    """Only the modules that have kernels are loaded, since others take seconds."""
    kernels: list[Kernel] = []
    for path in sorted(_PACKAGE.rglob("*.py")):
        if b"\n@kernel" in path.read_bytes():
            module = importlib.import_module(".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts))
            things = vars(module).values()
            kernels += [one for one in things if isinstance(one, Kernel) and one.function.__module__ == module.__name__]
    return kernels


def compile_all(progress: Callable[[int, int], None] = lambda done, total: None) -> None:
    """Fill the cache on all cores. ``progress`` gets the number of kernels that are done, and of all that were not."""
    jobs = {
        one: Job(one.function, one.signature, one.effort, is_awaited=True)
        for one in all_kernels()
        if not one.is_compiled
    }
    try:
        for job in jobs.values():
            POOL.submit(job)
        for done, (kernel, job) in enumerate(jobs.items(), 1):
            job.done.wait()
            kernel.compile(job.signature)
            progress(done, len(jobs))
    finally:
        POOL.close()
