"""``survinet design``."""

import sys
from argparse import Namespace
from dataclasses import replace

from survinet.cli.main import INTERRUPTED, SOLVED, UNSOLVED, show, warn
from survinet.data.headers import Headers
from survinet.data.reading import read
from survinet.data.requirements import read_requirements
from survinet.models.design.check import certificate_ends
from survinet.models.design.problem import DesignProblem
from survinet.models.result import Status
from survinet.report.live import LiveLine
from survinet.report.saving import as_json, check_output, save
from survinet.report.summary import summary
from survinet.solvers.solve import check, solve


def run(options: Namespace) -> int:
    inputs = [path for path in (options.network, options.sites, options.requirements) if path]
    for path in options.output:
        check_output(path, inputs)
    problem = _problem(options)
    if options.certificate:
        certificate_ends(problem, *options.certificate)
    with LiveLine(sys.stderr) as live:
        result = solve(
            problem,
            method=options.method,
            time_limit=options.time_limit,
            gap=options.gap,
            seed=options.seed,
            progress=live,
        )
    if options.certificate and result.objective is not None:
        result = replace(result, certificate=check(problem, result).paths(*options.certificate))

    for note in result.notes:
        warn(f"note: {note}")
    try:
        for path in options.output:
            save(result, path)
    finally:
        show(as_json(result) if options.json else summary(result, problem))
    if result.interrupted:
        return INTERRUPTED
    return SOLVED if result.status in (Status.OPTIMAL, Status.FEASIBLE) else UNSOLVED


def _problem(options: Namespace) -> DesignProblem:
    headers = Headers(dict(options.column))
    network = read(options.network, sites=options.sites, columns=headers)
    requirements = (
        None if options.requirements is None else read_requirements(options.requirements, network, columns=headers)
    )
    headers.refuse_unused()
    return DesignProblem(
        network, options.paths, options.disjoint, requirements=requirements, best_effort=options.best_effort
    )
