"""How the time to read a table of links grows with its rows."""

import random
import tempfile
import time
from pathlib import Path

from harness import options

import survinet as sn


def main() -> None:
    options(__doc__).parse_args()
    rng, before = random.Random(0), None
    with tempfile.TemporaryDirectory() as folder:
        for rows in (10_000, 100_000, 1_000_000):
            path, nodes = Path(folder) / f"{rows}.csv", rows // 4
            lines = (f"n{rng.randrange(nodes)},n{rng.randrange(nodes)},{rng.random() * 99:.2f}\n" for _ in range(rows))
            path.write_text("from,to,cost\n" + "".join(lines))
            read, started = sn.read, time.perf_counter()
            read(path)
            seconds = time.perf_counter() - started
            print(f"{rows:>9,} links: {seconds:.2f} s" + (f", {seconds / before:.1f} times the last" if before else ""))
            before = seconds


if __name__ == "__main__":
    main()
