"""Measure the capacity methods."""

from harness import run_part, short, survinet
from instances import Instances


def sndlib(instances: Instances) -> None:
    """Every SNDlib file, with link faults and a limit of 120 s."""
    for path in instances.all_of_sndlib():
        run = survinet(["capacity", str(path)], "--time-limit", 120)
        result = run.result
        said = result["reason"] or f"gap {result['gap']:.4%}"
        print(
            f"{path.name:<18}{result['status']:<11}{result['seconds']:>6.1f} s{run.peak_mib:>6.0f} MiB  {said}",
            flush=True,
        )


def subgradient(instances: Instances) -> None:
    """The r-algorithm with 8 s on the net68 and roads rows: how far above the optimum it ends."""
    worst = slowest = 0.0
    for row in instances.rows("capacity", "net68|roads"):
        result = survinet(
            row["arguments"], "--method", "r-algorithm", "--time-limit", 8, folder=instances.folder
        ).result
        above = result["objective"] / float(row["objective"]) - 1 if float(row["objective"]) else result["objective"]
        worst, slowest = max(worst, above), max(slowest, result["seconds"])
        print(f"{above:>9.1e}{result['seconds']:>6.1f} s  {result['status']:<9}{short(row['arguments'])}", flush=True)
    print(f"at worst {worst:.1e} above the optimum; the slowest took {slowest:.1f} s")


if __name__ == "__main__":
    run_part(__doc__, sndlib, subgradient)
