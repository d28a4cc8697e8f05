"""Measure the capacity methods."""

import time
from pathlib import Path

from harness import run_part, short, survinet, table_rows


def single(shared: Path) -> None:
    """The default against the single LP: one flow per source, by HiGHS's interior point, counting its solve alone."""
    import cvxpy as cp

    import survinet as sn
    from survinet.models.capacity.direct_model import direct_model

    for name in ("nobel-eu", "cost266"):
        path = shared / f"data/sndlib/{name}.txt"
        ours = survinet(["capacity", str(path)]).result
        problem = sn.CapacityProblem(sn.read(path))
        model = direct_model(problem, problem.demands.amount.mean(), problem.upper)
        whole, started = cp.Problem(cp.Minimize(model.objective), model.constraints), time.perf_counter()
        whole.solve(cp.HIGHS, canon_backend=cp.SCIPY_CANON_BACKEND, highs_options={"solver": "ipm"})
        seconds = min(whole.solver_stats.solve_time, time.perf_counter() - started)
        times = f"{ours['seconds']:.1f} s against {seconds:.1f} s, {seconds / ours['seconds']:.1f} times as fast"
        print(f"{name}: {times}; the objectives differ by {abs(ours['objective'] / whole.value - 1):.0e}", flush=True)


def sndlib(shared: Path) -> None:
    """Every SNDlib file, with link faults and a limit of 120 s."""
    for path in sorted(shared.glob("data/sndlib/*")):
        run = survinet(["capacity", str(path)], "--time-limit", 120)
        result = run.result
        said = result["reason"] or f"gap {result['gap']:.4%}"
        print(
            f"{path.name:<18}{result['status']:<11}{result['seconds']:>6.1f} s{run.peak_mib:>6.0f} MiB  {said}",
            flush=True,
        )


def subgradient(shared: Path) -> None:
    """The r-algorithm with 8 s on the net68 and roads rows: how far above the optimum it ends."""
    worst = slowest = 0.0
    for row in table_rows(shared / "reference/capacity.csv", "net68|roads"):
        result = survinet(row["arguments"], "--method", "r-algorithm", "--time-limit", 8, folder=shared).result
        above = result["objective"] / float(row["objective"]) - 1 if float(row["objective"]) else result["objective"]
        worst, slowest = max(worst, above), max(slowest, result["seconds"])
        print(f"{above:>9.1e}{result['seconds']:>6.1f} s  {result['status']:<9}{short(row['arguments'])}", flush=True)
    print(f"at worst {worst:.1e} above the optimum; the slowest took {slowest:.1f} s")


if __name__ == "__main__":
    run_part(__doc__, single, sndlib, subgradient)
