"""What the papers' methods share: a bound from the second core, and how they hand in a design."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from survinet.graph.arrays import Ints
from survinet.solvers.design import bound
from survinet.solvers.design.builder import Builder
from survinet.solvers.design.job import Job
from survinet.solvers.threads import alongside

_PATIENCE = 0.35
"""With no time limit, the bound gets as long as the method takes, and at least these seconds."""


@contextmanager
def with_bound(job: Job) -> Iterator[None]:
    """Raise the incumbent's bound meanwhile, and afterwards for as long as the time limit allows."""
    if job.start is not None:
        links = job.candidates
        job.incumbent.offer(Builder(job.instance, links, job.rng("start"), job.clock.abandon).repair(job.start))
    if not job.settings.with_bound:
        yield
        return
    with alongside(lambda: bound.run(job), job.clock) as worker:
        end = job.clock.counted + _PATIENCE if job.clock.limit == np.inf else job.clock.limit
        yield
        while job.clock.counted < end and not job.clock.halt[0] and not worker.wait(0.01):
            pass


def iterations(job: Job, usual: int) -> Iterable[int]:
    """Counts from 1, for the iterations asked for or until the time is up. The first is never left out."""
    count = job.settings.iterations_or(usual)
    numbers = itertools.count(1) if count is None else range(1, count + 1)

    def goes_on(number: int) -> bool:
        return number == 1 or not (job.clock.halt[0] or (count is None and job.incumbent.is_settled))

    return itertools.takewhile(goes_on, numbers)


def hand_in(job: Job, keys: Ints) -> None:
    """Offer a design, less any link that it can do without."""
    links = job.instance.links(keys)
    job.incumbent.offer(Builder(job.instance, links, job.rng("hand in"), job.clock.abandon).repair(keys))
