"""Solve random tiny problems, and judge each answer by an oracle. Exits 1 if any is false, crashes or is unproven."""

import argparse
import faulthandler
import itertools
import multiprocessing
import os
import random
import sys
import time
from collections import Counter
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, ProcessPoolExecutor, wait

from survinet.graph.kernels.catalogue import compile_all
from tests.campaign.running import KINDS, Judgement, judge
from tests.campaign.trial import CRASH


def main():
    parser = argparse.ArgumentParser(prog="python3 run_tests.py --campaign", description=__doc__)
    parser.add_argument("--cases", type=int, help="stop after so many (default 1000, or no limit with --minutes)")
    parser.add_argument("--minutes", type=float, help="stop after so long")
    parser.add_argument("--seed", type=int, default=random.randrange(10**9), help="the first (default: a fresh one)")
    parser.add_argument("--kind", choices=KINDS, action="append", help="only this kind; may be repeated")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    given = parser.parse_args()
    end = time.monotonic() + 60 * (given.minutes or float("inf"))
    cases = ((kind, seed) for seed in itertools.count(given.seed) for kind in given.kind or KINDS)
    cases = itertools.islice(cases, given.cases or (None if given.minutes else 1000))
    print(f"From seed {given.seed}. To repeat a case: --kind KIND --seed SEED --cases 1", flush=True)
    compile_all()
    counts, faults = Counter(), 0
    for one in _judged(itertools.takewhile(lambda _: time.monotonic() < end, cases), given.jobs):
        counts[one.kind, one.fault or one.words] += 1
        if one.fault:
            faults += 1
            print(one, flush=True)
    for (kind, outcome), count in sorted(counts.items()):
        print(f"{kind:<14}{outcome:<13}{count:>7}")
    print(f"{counts.total()} cases, {faults} wrong")
    return int(faults > 0)


def _judged(cases, jobs):
    """Each job is a pool of one process, so a case that kills its process is known, and costs no other."""

    def pool():
        return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), faulthandler.enable)

    idle, running = [pool() for _ in range(jobs)], {}
    while True:
        while idle and (case := next(cases, None)):
            running[idle[-1].submit(judge, *case)] = case, idle[-1]
            idle.pop()
        if not running:
            break
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            case, own = running.pop(future)
            has_died = isinstance(future.exception(), BrokenExecutor)
            idle.append(pool() if has_died else own)
            yield Judgement(*case, CRASH, "its process died", "", 0.0) if has_died else future.result()
    for own in idle:
        own.shutdown()


if __name__ == "__main__":
    sys.exit(main())
