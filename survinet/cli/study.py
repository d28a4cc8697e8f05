"""``survinet study``."""

import sys
from argparse import Namespace

from survinet.cli.main import INTERRUPTED, SOLVED, UNSOLVED
from survinet.cli.solving import publish
from survinet.report.live import LiveLine
from survinet.report.saving import check_fit, check_output
from survinet.report.studying import study
from survinet.studies.cell import BROKEN


def run(options: Namespace) -> int:
    for path in options.output:
        check_output(path, [options.plan])
        check_fit(path, None, is_solve=False, has_model=False)
    with LiveLine(sys.stderr) as live:
        how = {"data": options.data, "workers": options.workers, "cluster": options.cluster}
        done = study(options.plan, options.folder, progress=live.count, **how)
    publish(done, (), options)
    return INTERRUPTED if done.interrupted else UNSOLVED if done.statuses.keys() & {"waiting", *BROKEN} else SOLVED
