"""``survinet design``."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from survinet.cli.options import FORMATS, add_input, add_output, add_solving, how_to_read, integer
from survinet.errors import InputError

QUESTION = "Which links should be built?"


def add_arguments(command: ArgumentParser) -> None:
    add_input(command, FORMATS)
    add = command.add_argument_group("the problem").add_argument
    add(
        "--paths",
        type=integer(0),
        default=2,
        metavar="K",
        help="disjoint paths for each pair, or each demand (default 2)",
    )
    add("--disjoint", choices=("links", "nodes"), default="links", help="what paths may not share (default links)")
    add("--requirements", metavar="FILE", help="a table of from, to, paths; or a square matrix with names")
    add("--best-effort", action="store_true", help="lower each requirement to what the candidates allow")
    add("--upgrade", action="store_true", help="keep the built links, and add the cheapest new ones by distance")
    add("--like", nargs="?", const=True, metavar="FILE", help="require the redundancy of this network, or of NETWORK")
    add("--alternatives", type=integer(1), metavar="N", help="list the N cheapest designs, and how they differ")
    add("--certificate", nargs="+", metavar="NODE", help="show the disjoint paths of two nodes, or of one demand")
    add_solving(command, "design")
    add_output(command)


def run(options: Namespace) -> int:
    from survinet.cli.solving import answer, check_options, deliver
    from survinet.data.reading import read
    from survinet.data.tables.headers import headers_for
    from survinet.data.tables.requirements import read_requirements
    from survinet.models.design.check import certificate_ends
    from survinet.models.design.problem import DesignProblem
    from survinet.models.design.result import DesignResult
    from survinet.models.design.selection import read_design
    from survinet.solvers.solve import check

    other = options.like if isinstance(options.like, str) else None
    check_options(options, options.requirements, other)
    if options.alternatives and (options.check or options.compare):
        raise InputError("--alternatives lists designs, while --check and --compare measure them; give one of these.")
    with headers_for(dict(options.column)) as headers:
        network = read(options.network, sites=options.sites, columns=headers, **how_to_read(options))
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
            like=read(other, columns=headers, **how_to_read(options)) if other else options.like,
        )
        if options.start or options.check:
            design = problem.network.named_links(read_design(options.start or options.check, problem.network, headers))
    if options.certificate:
        certificate_ends(problem, *options.certificate)
    outcome = answer(problem, options, design, alternatives=options.alternatives)
    if options.certificate and isinstance(outcome, DesignResult) and outcome.links:
        outcome = replace(outcome, certificate=check(problem, outcome).paths(*options.certificate))
    return deliver(outcome, problem, options)
