"""Run a reference table, and print time, status and gap for each row. Exits 1 if any answer is wrong."""

import math
import sys
from collections import Counter
from typing import Any

from harness import geometric_mean, options, short, survinet
from instances import Instances


def verdict(row: dict[str, str], result: dict[str, Any]) -> str:
    """Right, open (the true optimum lies between bound and objective) or WRONG."""
    if not row["objective"] or result["status"] not in ("optimal", "feasible"):
        return "right" if result["status"] == row["status"] else "open" if result["status"] == "unknown" else "WRONG"
    expected = float(row["objective"])
    whole = row["arguments"].startswith("design") and expected.is_integer()
    tolerance = (
        1e-12 if whole else 1e-5 if any(word in row["arguments"] for word in ("deviation", "queueing")) else 1e-6
    )
    if not result["bound"] * (1 - tolerance) <= expected <= result["objective"] * (1 + tolerance):
        return "WRONG"
    if result["status"] == "feasible":
        return "open"
    return "right" if math.isclose(result["objective"], expected, rel_tol=tolerance) else "WRONG"


def run_table(instances: Instances, table: str, more: list[object], match: str = "", *, slow: bool = False) -> bool:
    """Returns whether no answer is wrong. With ``slow``, only the rows that the table lists above a second are run."""
    verdicts, ratios = Counter(), []
    print(f"{'status':<11}{'gap':>8}{'seconds':>9}{'table':>7}{'MiB':>6}  {'verdict':<8}row")
    for row in instances.rows(table, match):
        listed = float(row["seconds"] or 0)
        if slow and listed <= 1:
            continue
        run = survinet(row["arguments"], *more, folder=instances.folder)
        result, seconds = run.result, run.result.get("seconds", run.wall_seconds)
        verdicts[verdict(row, result)] += 1
        if listed > 1:
            ratios.append(listed / seconds)
        gap = "-" if result.get("gap") is None else f"{result['gap']:.2%}"
        figures = f"{result['status']:<11}{gap:>8}{seconds:>9.2f}{row['seconds']:>7}{run.peak_mib:>6.0f}"
        print(f"{figures}  {verdict(row, result):<8}{short(row['arguments'])}", flush=True)
    print(", ".join(f"{count} {name}" for name, count in verdicts.most_common()))
    if ratios:
        mean, slower = geometric_mean(ratios), sum(ratio < 1 for ratio in ratios)
        print(
            f"table / measured, on {len(ratios)} rows listed above 1 s: {mean:.1f} (geometric mean); {slower} below 1"
        )
    return "WRONG" not in verdicts


def main() -> int:
    parser = options(__doc__)
    parser.add_argument("table", nargs="?", default="design", help="a name in reference/, or a path (default design)")
    parser.add_argument("--match", default="", help="only the rows whose command matches this regular expression")
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--method")
    given = parser.parse_args()
    more = ["--time-limit", given.time_limit, *(["--method", given.method] if given.method else [])]
    return int(not run_table(given.instances, given.table, more, given.match))


if __name__ == "__main__":
    sys.exit(main())
