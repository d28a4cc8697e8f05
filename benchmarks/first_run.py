"""From start to exit with nothing compiled, as after installing, and the same with all kernels in the cache."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import options

RING = "from,to,cost,capacity\nA,B,1,2\nB,C,1,2\nC,D,1,2\nD,A,1,2\nA,C,2,1\n"
CONNECTIONS = "from,to,bandwidth\nA,C,1\nB,D,1\n"


def seconds(arguments: list[object], folder: str, checkout: Path | None = None, *, is_first: bool = True) -> float:
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | ({"NUMBA_CACHE_DIR": cache} if is_first else {})
        environment |= {"PYTHONPATH": str(checkout.resolve())} if checkout else {}
        command, started = [sys.executable, "-m", "survinet", *map(str, arguments)], time.perf_counter()
        subprocess.run(command, capture_output=True, check=True, env=environment, cwd=folder)
        return time.perf_counter() - started


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT", help="also time the first runs of this checkout")
    given = parser.parse_args()
    cases = {
        "design, europe": ["design", "example:europe"],
        "capacity, net68": ["capacity", "example:net68", "--directed", "--demands", "example:net68-demands"],
        "protect, two connections": ["protect", "ring.csv", "--connections", "connections.csv"],
        "inspect, a ring": ["inspect", "ring.csv"],
        "berlin52": ["design", given.instances.file("tsplib/berlin52.tsp").resolve()],
        "800 sites": ["design", given.instances.file("supply-demand/sites-800-50.csv").resolve()],
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "ring.csv").write_text(RING)
        Path(folder, "connections.csv").write_text(CONNECTIONS)
        for name, arguments in cases.items():
            first = seconds(arguments, folder)
            line = f"{name}: first {first:.1f} s, compiled {seconds(arguments, folder, is_first=False):.1f} s"
            if given.beside:
                other = seconds(arguments, folder, given.beside)
                line += f"; the other checkout's first {other:.1f} s, of which ours is {first / other:.0%}"
            print(line, flush=True)


if __name__ == "__main__":
    main()
