"""``survinet capacity``."""

from argparse import Namespace
from dataclasses import replace

from survinet.cli.solving import answer, check_options, deliver
from survinet.data.headers import Headers
from survinet.data.reading import read
from survinet.models.capacity.problem import CapacityProblem
from survinet.models.capacity.result import CapacityResult
from survinet.models.capacity.selection import select_capacities


def run(options: Namespace) -> int:
    check_options(options, options.demands, options.faults, options.routes)
    headers = Headers(dict(options.column))
    problem = CapacityProblem(
        read(options.network, sites=options.sites, columns=headers),
        options.demands,
        directed=options.directed,
        faults=options.faults,
        residual=options.residual,
        routes=int(options.routes)
        if options.routes and options.routes.removeprefix("-").isdecimal()
        else options.routes,
        objective=options.objective,
        desired=options.desired,
        nominal=options.nominal,
        modules=options.modules,
        demand_factor=options.demand_factor,
        columns=headers,
    )
    given = options.start or options.check
    capacities = select_capacities(problem, given, headers) if given else None
    headers.refuse_unused()
    problem.faults.state(options.routing)
    outcome = answer(problem, options, capacities)
    if options.routing is not None and isinstance(outcome, CapacityResult) and outcome.has_routing:
        outcome = replace(outcome, flows=outcome.routing(options.routing))
    return deliver(outcome, problem, options)
