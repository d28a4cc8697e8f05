"""Run one command on every file of a folder, as in: folder.py FOLDER design --paths 1 --time-limit 10."""

import argparse
from collections import Counter
from pathlib import Path

from harness import survinet


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("command", choices=("design", "capacity", "protect"))
    parser.add_argument("options", nargs=argparse.REMAINDER, help="the command's own")
    given, statuses = parser.parse_args(), Counter()
    print(f"{'status':<11}{'objective':>14}{'gap':>8}{'seconds':>9}{'MiB':>6}  file")
    for path in sorted(one for one in given.folder.iterdir() if one.is_file()):
        run = survinet([given.command, str(path), *given.options])
        status, objective, gap = (run.result.get(key) for key in ("status", "objective", "gap"))
        statuses[status] += 1
        figures = f"{'-' if objective is None else f'{objective:.9g}':>14}{'-' if gap is None else f'{gap:.2%}':>8}"
        print(f"{status:<11}{figures}{run.wall_seconds:>9.2f}{run.peak_mib:>6.0f}  {path.name}", flush=True)
    print(", ".join(f"{count} {name}" for name, count in statuses.most_common()))


if __name__ == "__main__":
    main()
