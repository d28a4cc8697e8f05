import subprocess
import sys

PROGRAM = """
import time
from survinet.solvers.runtime.threads import Worker

def work():
    time.sleep(0.3)
    print("wound up", flush=True)

Worker(work).start()
"""


def test_a_program_ends_only_after_a_solver_that_was_left_behind():
    ended = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True, check=True)
    assert ended.stdout == "wound up\n"
