"""Cells on a Dask cluster. Problems go out and results come back over its connections, so no disk is shared."""

import itertools
import threading
from collections.abc import Generator, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

from survinet.errors import InputError, listing
from survinet.studies.cell import Cell, Outcome, Task, broken
from survinet.studies.workers.processes import Process
from survinet.version import __version__

if TYPE_CHECKING:
    from distributed import Client

_CONNECT_SECONDS = 10
_AHEAD = 1_000
"""How many cells the scheduler holds at a time."""

_own = threading.local()


@contextmanager
def connected(cluster: object) -> Iterator["Client"]:
    """A client for a scheduler's address or a cluster object. The user's own client is used, and left open."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("cluster: Dask is not installed; install survinet with its extra [dask].") from None
    if isinstance(cluster, Client):
        yield _checked(cluster)
        return
    try:
        client = Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, AttributeError) as error:
        raise InputError(
            f"cluster: no scheduler answers at {cluster} ({error}); give the address that 'dask scheduler' prints."
        ) from None
    with client:
        yield _checked(client)


def run_on_cluster(tasks: Mapping[Cell, Task], client: "Client") -> Generator[tuple[Cell, Outcome], None, None]:
    """Outcomes as they end. Dask gives the cells of a worker that dies to another."""
    from distributed import KilledWorker, as_completed

    waiting, running, ending = iter(tasks), {}, as_completed(loop=client.loop)

    def submit(count: int) -> None:
        for cell in itertools.islice(waiting, count):
            future = client.submit(_run, tasks[cell], pure=False)
            running[future] = cell
            ending.add(future)

    try:
        submit(_AHEAD)
        for future in ending:
            cell = running.pop(future)
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = broken("crashed", "Several workers died while they held it.")
            except Exception as error:
                outcome = broken("failed", f"The cluster did not run it: {type(error).__name__}: {error}")
            yield cell, outcome
            future.release()
            if client.status == "running":
                submit(1)
    finally:
        for future in running:
            future.release()


def _checked(client: "Client") -> "Client":
    """Problems travel as pickles, which only the same version is sure to read."""

    def version() -> str:  # local, so that it travels by value to a worker that lacks the package
        try:
            import survinet
        except ImportError:
            return "none"
        return survinet.__version__

    versions = client.run(version) | {"the scheduler": client.run_on_scheduler(version)}
    if others := [f"{place} has {found}" for place, found in versions.items() if found != __version__]:
        raise InputError(f"cluster: this is survinet {__version__}, but {listing(others)}; install it there.")
    return client


def _run(task: Task) -> Outcome:
    """In a child of the worker, so that a crash takes no other cell with it, and threads share no solver."""
    if not hasattr(_own, "process"):
        _own.process = Process()
    return _own.process.run(task)
