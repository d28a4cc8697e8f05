"""A study of 200 small solves on one core and on two, from start to exit. Needs Linux, to pin the cores."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import options

PLAN = """
networks = [{ generate = "sites", nodes = [60, 80], draws = 50 }]
[settings]
paths = [1, 2]
"""


def seconds(cores: list[int]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        (plan := Path(folder) / "plan.toml").write_text(PLAN)
        started = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "survinet", "study", plan],
            check=True,
            capture_output=True,
            preexec_fn=lambda: os.sched_setaffinity(0, cores),
        )
        return time.perf_counter() - started


def main() -> None:
    options(__doc__).parse_args()
    cores, ratios = sorted(os.sched_getaffinity(0)), []
    for _ in range(3):
        two, one = seconds(cores[:2]), seconds(cores[:1])
        ratios.append(one / two)
        print(f"one core {one:.1f} s, two cores {two:.1f} s: {one / two:.2f} times as fast", flush=True)
    print(f"median {statistics.median(ratios):.2f}")


if __name__ == "__main__":
    main()
