"""This checkout beside another, row by row in one run. Exits 1 if an answer of this one is wrong."""

import compileall
import sys
from pathlib import Path

from harness import geometric_mean, options, short, survinet
from reference import verdict

_HERE = Path(__file__).resolve().parents[1]


def main() -> int:
    parser = options(__doc__)
    parser.add_argument("other", type=Path, help="the other checkout, as `git worktree add` makes one")
    parser.add_argument("table", nargs="?", default="design", help="design (default), capacity, protect, or a path")
    parser.add_argument("--match", default="", help="only the rows whose command matches this regular expression")
    parser.add_argument("--time-limit", type=float, default=120)
    given = parser.parse_args()
    for checkout in (given.other, _HERE):  # as an installation does; else each run would time Python's compiler
        compileall.compile_dir(checkout / "survinet", quiet=1)
    ratios, is_right = [], True
    print(f"{'other, s':>9}{'this, s':>9}{'ratio':>7}  {'verdict':<8}row")
    for number, row in enumerate(given.instances.rows(given.table, given.match)):
        runs = {}
        for checkout in (given.other, _HERE)[:: -1 if number % 2 else 1]:
            arguments = row["arguments"], "--time-limit", given.time_limit
            while (
                run := survinet(*arguments, folder=given.instances.folder or _HERE / "benchmarks", checkout=checkout)
            ).compiled:
                pass
            runs[checkout] = run
        other, this = runs[given.other], runs[_HERE]
        ratios.append((this.result["seconds"] / other.result["seconds"], this.wall_seconds / other.wall_seconds))
        said = verdict(row, this.result)
        is_right &= said != "WRONG"
        figures = f"{other.result['seconds']:>9.2f}{this.result['seconds']:>9.2f}{ratios[-1][0]:>7.2f}"
        print(f"{figures}  {said:<8}{short(row['arguments'])}", flush=True)
    solving, waiting = map(geometric_mean, zip(*ratios, strict=True))
    print(f"this / other on {len(ratios)} rows: {solving:.3f} in solve, {waiting:.3f} to exit (geometric means)")
    return int(not is_right)


if __name__ == "__main__":
    sys.exit(main())
