"""``survinet design``."""

from argparse import Namespace
from dataclasses import replace

from survinet.cli.solving import answer, check_options, deliver
from survinet.data.headers import Headers
from survinet.data.reading import read
from survinet.data.requirements import read_requirements
from survinet.models.design.check import certificate_ends
from survinet.models.design.problem import DesignProblem
from survinet.models.design.result import DesignResult
from survinet.models.design.selection import read_design
from survinet.solvers.solve import check


def run(options: Namespace) -> int:
    check_options(options, options.requirements)
    headers = Headers(dict(options.column))
    network = read(options.network, sites=options.sites, columns=headers)
    requirements = design = None
    if options.requirements is not None:
        requirements = read_requirements(options.requirements, network, columns=headers)
    if options.start or options.check:
        design = network.named_links(read_design(options.start or options.check, network, headers))
    headers.refuse_unused()
    problem = DesignProblem(
        network, options.paths, options.disjoint, requirements=requirements, best_effort=options.best_effort
    )
    if options.certificate:
        certificate_ends(problem, *options.certificate)
    outcome = answer(problem, options, design)
    if options.certificate and isinstance(outcome, DesignResult) and outcome.links:
        outcome = replace(outcome, certificate=check(problem, outcome).paths(*options.certificate))
    return deliver(outcome, problem, options)
