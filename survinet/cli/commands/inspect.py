"""``survinet inspect``."""

from argparse import ArgumentParser, Namespace

from survinet.cli.console import SOLVED
from survinet.cli.options import FORMATS, add_input, add_output, how_to_read

QUESTION = "Where is a network weak as it stands?"


def add_arguments(command: ArgumentParser) -> None:
    add_input(command, FORMATS)
    add_output(command)


def run(options: Namespace) -> int:
    from survinet.cli.solving import publish
    from survinet.data.reading import read
    from survinet.models.analysis.inspection import inspect
    from survinet.report.saving import check_fit, check_output

    for path in options.output:
        check_output(path, filter(None, (options.network, options.sites)))
    network = read(options.network, sites=options.sites, columns=dict(options.column), **how_to_read(options))
    for path in options.output:
        check_fit(path, network, is_solve=False, has_model=False)
    found = inspect(network)
    publish(found, found.notes, options)
    return SOLVED
