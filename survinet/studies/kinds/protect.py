"""Protection problems in a study."""

from survinet.data.network import Network
from survinet.data.tables.headers import Headers
from survinet.errors import InputError, quoted
from survinet.models.protect.problem import ProtectionProblem
from survinet.solvers.protect.routes import Routes
from survinet.studies.vocabulary import FILE, INTEGER, TEXT, Values

SETTINGS = {"connections": FILE, "minimize": TEXT, "faults": TEXT, "cut_level": INTEGER, "first_primary": TEXT}


def pose(network: Network, settings: Values, headers: Headers) -> ProtectionProblem:
    if "connections" not in settings:
        raise InputError("there are no connections; name their table with the setting connections.")
    choice = settings.pop("first_primary", None)
    if choice not in (None, "safest"):
        raise InputError(f"first_primary is {quoted(choice)}; it must be 'safest', or false.")
    problem = ProtectionProblem(network, columns=headers, **settings)
    return _with_safest_primary(problem) if choice else problem


def _with_safest_primary(problem: ProtectionProblem) -> ProtectionProblem:
    """The first connection's primary is fixed to its path that is least likely to fail, as in the paper's 2CP-2."""
    first, routes = problem.connections[0], Routes(problem)
    safest = routes.shortest(first.source, first.target, ~routes.among(first.avoid), problem.probability)
    return problem.with_first_primary(safest)
