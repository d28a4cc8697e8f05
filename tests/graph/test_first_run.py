"""What happens where nothing is compiled yet. Each run is a process with a cache of its own."""

import json
import os
import subprocess
import sys

import psutil
import pytest

from survinet.graph.kernels.delays import counted_time, delay, is_compiling, watching_delays

TOY = """
from survinet.graph.arrays import Flags, Ints
from survinet.graph.jit import kernel

@kernel
def count(totals: Ints, steps: int, halt: Flags) -> int:
    for step in range(steps):
        if halt[0]:
            break
        totals[step % 2] += step % 3
    return totals[0]
"""
PROGRAM = """
import json, sys, threading, numpy as np, psutil
from numba.core import event
from survinet.graph.kernels import kernel
from toy import count
kernel._BEFORE_WAITING = 0.3
totals, halt = np.zeros(2, dtype=np.int64), np.zeros(1, dtype=bool)
{before}
with event.install_recorder("numba:compile") as here:
    count(totals, int(sys.argv[1]), halt)
children = [one.pid for one in psutil.Process().children()]
print(json.dumps([int(totals.sum()), bool(count.dispatcher.overloads), bool(here.buffer), children]))
"""
MANY = 300_000_000


def environment(folder):
    clean = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA")}
    return clean | {"NUMBA_CACHE_DIR": str(folder / "cache")}


@pytest.fixture
def run(tmp_path):
    """Gives the total, whether the kernel ran compiled, and whether that very process compiled it."""
    (tmp_path / "toy.py").write_text(TOY)

    def run_toy(steps, before=""):
        command = [sys.executable, "-c", PROGRAM.format(before=before), str(steps)]
        ran = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, env=environment(tmp_path))
        assert (ran.returncode, ran.stderr) == (0, "")
        *outcome, children = json.loads(ran.stdout)
        assert not any(map(psutil.pid_exists, children))
        return outcome

    return run_toy


def test_a_short_call_is_not_compiled_and_a_long_one_is_taken_back_and_compiled_elsewhere(run):
    assert run(30) == [30, False, False]
    assert run(MANY) == [MANY, True, False]
    assert run(30) == [30, True, False]


def test_a_kernel_that_has_run_long_in_earlier_runs_is_compiled(run):
    assert run(30, "count.cache.add_seconds_interpreted(10.0); sys.executable = ''") == [30, True, True]


def test_a_halted_call_does_not_wait_for_the_compiler(run):
    stuck = "kernel.POOL.submit = lambda job: threading.Timer(0.1, halt.fill, [True]).start()"
    assert run(MANY, f"kernel._NOT_WORTH_A_PROCESS = 9; {stuck}") == [0, False, False]


def test_it_is_compiled_here_where_the_other_process_fails(run):
    assert run(MANY, "from survinet.graph.kernels import pool; pool._SERVE = '1 / 0'") == [MANY, True, True]


def test_the_readmes_example_is_solved_with_nothing_compiled(tmp_path):
    command = [sys.executable, "-m", "survinet", "design", "example:europe"]
    ran = subprocess.run(command, capture_output=True, text=True, env=environment(tmp_path))
    assert ran.stdout.startswith("Optimal: build 40 links for 14,973 km.")


def test_delays_stop_the_clocks_until_the_last_has_ended():
    told = []
    with watching_delays(told.append), delay("interpreting"):
        before = counted_time()
        with delay("compiling"):
            assert is_compiling()
        assert (counted_time(), is_compiling()) == (before, False)
    assert told == [True, False]
    assert counted_time() > before
