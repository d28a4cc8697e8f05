"""How long a user waits: for --help, for a small problem, and past a time limit or Ctrl-C."""

import json
import signal
import subprocess
import sys
import time

from harness import options, survinet

COMMAND = [sys.executable, "-m", "survinet"]


def seconds(*arguments: str) -> float:
    started = time.perf_counter()
    subprocess.run([*COMMAND, *arguments], capture_output=True, check=True)
    return time.perf_counter() - started


def hear_ctrl_c() -> None:
    """A shell has its background jobs ignore the signal, and their children inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def main() -> None:
    instances = options(__doc__).parse_args().instances
    small, large = (["design", str(instances.file(f"tsplib/{name}"))] for name in ("berlin52.tsp", "pr2392.tsp"))
    seconds(*small)
    print(f"--help: {min(seconds('--help') for _ in range(5)):.2f} s")
    print(f"berlin52 from start to exit: {min(seconds(*small) for _ in range(5)):.2f} s")
    for limit in (1, 3, 10):
        run = survinet(large, "--time-limit", limit)
        print(f"pr2392, limit {limit} s: gap {run.result['gap']:.2%}, exit {run.wall_seconds - limit:.2f} s late")
        with subprocess.Popen([*COMMAND, *large, "--json"], stdout=subprocess.PIPE, preexec_fn=hear_ctrl_c) as process:
            time.sleep(limit + 1)
            process.send_signal(signal.SIGINT)
            pressed, result = time.perf_counter(), json.loads(process.communicate()[0])
        print(f"Ctrl-C at {limit + 1} s: gap {result['gap']:.2%}, exit {time.perf_counter() - pressed:.2f} s later")


if __name__ == "__main__":
    main()
