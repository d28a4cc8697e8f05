"""``survinet protect``."""

from argparse import Namespace

from survinet.cli.solving import answer, check_options, deliver
from survinet.data.headers import Headers
from survinet.data.reading import read
from survinet.models.protect.check import judge
from survinet.models.protect.problem import ProtectionProblem
from survinet.models.protect.result import named_paths
from survinet.models.protect.selection import select_paths


def run(options: Namespace) -> int:
    check_options(options, options.connections)
    headers = Headers(dict(options.column))
    network = read(options.network, sites=options.sites, columns=headers)
    problem = ProtectionProblem(
        network, options.connections, minimize=options.minimize, cut_level=options.cut_level, columns=headers
    )
    solution = None
    if given := options.start or options.check:
        paths = select_paths(problem, given, headers)
        solution = [
            (one.primary, one.backup) for one in named_paths(problem, paths, judge(problem, paths))["connections"]
        ]
    headers.refuse_unused()
    return deliver(answer(problem, options, solution), problem, options)
