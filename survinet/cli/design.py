"""``survinet design``."""

from argparse import Namespace
from dataclasses import replace

from survinet.cli.solving import answer, check_options, deliver
from survinet.data.headers import Headers
from survinet.data.reading import read
from survinet.data.requirements import read_requirements
from survinet.errors import InputError
from survinet.models.design.check import certificate_ends
from survinet.models.design.problem import DesignProblem
from survinet.models.design.result import DesignResult
from survinet.models.design.selection import read_design
from survinet.solvers.solve import check


def run(options: Namespace) -> int:
    other = options.like if isinstance(options.like, str) else None
    check_options(options, options.requirements, other)
    if options.alternatives and (options.check or options.compare):
        raise InputError("--alternatives lists designs, while --check and --compare judge them; give one of these.")
    headers = Headers(dict(options.column))
    network = read(options.network, sites=options.sites, columns=headers)
    requirements = design = None
    if options.requirements is not None:
        requirements = read_requirements(options.requirements, network, columns=headers)
    problem = DesignProblem(
        network,
        options.paths,
        options.disjoint,
        requirements=requirements,
        best_effort=options.best_effort,
        upgrade=options.upgrade,
        like=read(other, columns=headers) if other else options.like,
    )
    if options.start or options.check:
        design = problem.network.named_links(read_design(options.start or options.check, problem.network, headers))
    headers.refuse_unused()
    if options.certificate:
        certificate_ends(problem, *options.certificate)
    outcome = answer(problem, options, design, alternatives=options.alternatives)
    if options.certificate and isinstance(outcome, DesignResult) and outcome.links:
        outcome = replace(outcome, certificate=check(problem, outcome).paths(*options.certificate))
    return deliver(outcome, problem, options)
