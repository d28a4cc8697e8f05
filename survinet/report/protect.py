"""The parts of a summary that are protection's own."""

from survinet.errors import listing
from survinet.models.protect.result import Protected, ProtectionResult
from survinet.report.blocks import Parts, some
from survinet.report.wording import amount, printable

_MOST_LINES = 16


def parts_of(result: ProtectionResult) -> Parts:
    def lines(number: int, one: Protected) -> list[str]:
        downs = listing(f"{outage.link}{' (preempted)' * outage.preempted}" for outage in one.outages)
        return [
            f"{number}. {one.source} to {one.target} "
            + (f"fails with probability {one.failure:.6g}" if downs else "never fails"),
            f"   primary  {result.written(one.primary)}",
            f"   backup   {result.written(one.backup)}",
            *([f"   down when a link fails: {downs}"] if downs else []),
        ]

    return Parts(
        solution=f"the paths have the objective {amount(result.objective)}",
        facts=[],
        violations=result.violations,
        blocks=[],
        table=[],
        numeric=0,
        asked=some(
            [printable(line) for number, one in enumerate(result.connections, 1) for line in lines(number, one)],
            _MOST_LINES,
        ),
    )
