"""A comparison of methods as text."""

from survinet.errors import counted
from survinet.report.wording import aligned, amount, percent, printable
from survinet.studies.comparison import Comparison


def comparison_summary(comparison: Comparison) -> str:
    if comparison.optimum is not None:
        verdict = f"The optimum is {amount(comparison.optimum)}."
    elif comparison.bound is not None:
        verdict = f"No optimum was proven, so gaps are to the bound {amount(comparison.bound)}."
    else:
        verdict = "There is no optimum or bound to compare with."
    rows, remarks = [("method", "runs", "best", "mean", "worst", "seconds", "gap", "optimal")], []
    for one in comparison.standings:
        costs = amount(one.best), amount(one.mean), amount(one.worst)
        hits = "-" if one.hits is None else f"{one.hits}/{one.runs}"
        rows.append((one.method, str(one.runs), *costs, f"{one.seconds:.2f}", percent(one.gap), hits))
        failures = [
            f"{counted(n, 'run')} {how}" for n, how in ((one.invalid, "invalid"), (one.unsolved, "unsolved")) if n
        ]
        if failures:
            remarks.append(printable(f"{one.method}: {' and '.join(failures)}. {one.reason}"))
    blocks = [[verdict + " Interrupted." * comparison.interrupted], aligned(rows, numeric=7), remarks]
    return "\n\n".join("\n".join(block) for block in blocks if block)
