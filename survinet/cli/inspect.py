"""``survinet inspect``."""

from argparse import Namespace

from survinet.cli.main import SOLVED
from survinet.cli.solving import publish
from survinet.data.reading import read
from survinet.models.inspection import inspect
from survinet.report.saving import check_fit, check_output


def run(options: Namespace) -> int:
    for path in options.output:
        check_output(path, filter(None, (options.network, options.sites)))
    network = read(options.network, sites=options.sites, columns=dict(options.column))
    for path in options.output:
        check_fit(path, network, is_solve=False, has_model=False)
    found = inspect(network)
    publish(found, found.notes, options)
    return SOLVED
