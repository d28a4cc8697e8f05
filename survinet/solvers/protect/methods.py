"""The table of protection methods, and the problems that each is made for."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from survinet.solvers.method import Method, Methods, no_objection

if TYPE_CHECKING:
    from survinet.models.protect.problem import ProtectionProblem


def _given(problem: "ProtectionProblem") -> list[tuple[bool, bool]]:
    return [(bool(one.primary), bool(one.backup)) for one in problem.connections]


def _one(problem: "ProtectionProblem") -> str | None:
    plain = _given(problem) == [(False, False)] and not problem.connections[0].avoid
    return None if plain else "it takes one connection, with no path given and no link to avoid"


def _two(primary: bool, backup: bool, words: str) -> Callable[["ProtectionProblem"], str | None]:
    def objection(problem: "ProtectionProblem") -> str | None:
        first = problem.connections[0]
        reliable = not set(first.primary or ()) & set(first.backup) if first.backup else first.max_failure == 0
        if _given(problem) != [(primary, backup), (False, False)] or not reliable:
            return f"it takes two connections, the first with {words}"
        plain = problem.is_exclusive and not any(one.avoid for one in problem.connections)
        return None if plain else "it knows no bandwidths and no links to avoid"

    return objection


def _online(problem: "ProtectionProblem") -> str | None:
    if _given(problem) != [(True, True)] * (len(problem.connections) - 1) + [(False, False)]:
        return "it adds the last connection to others that have both their paths given"
    return None if problem.is_exclusive else "it knows no bandwidths"


_CP1 = _two(True, True, "two disjoint paths given")
_CP2 = _two(True, False, "max_failure 0 and just its primary given")
_CP3 = _two(False, False, "max_failure 0 and no path given")

METHODS = Methods(
    "protect",
    **{
        "exact": Method("protect.exact", "an integer model, to a proof", no_objection),
        "reliable-pair": Method("protect.one_connection:reliable_pair", "one connection's most reliable pair", _one),
        "suurballe": Method("protect.one_connection:suurballe", "one connection's cheapest disjoint pair", _one),
        "sca": Method("protect.sca", "a second connection, optimally", _CP1),
        "rca": Method("protect.rca", "one more fully reliable connection", _online),
        "2cp-2a": Method("protect.two_connections:run_2a", "two connections, the first primary given", _CP2),
        "2cp-2n": Method("protect.two_connections:run_2n", "its plain rival", _CP2),
        "2cp-3a": Method("protect.two_connections:run_3a", "two connections, the first pair first", _CP3),
        "2cp-3b": Method("protect.two_connections:run_3b", "the first primary first", _CP3),
        "2cp-3n": Method("protect.two_connections:run_3n", "3a without small-cut weights", _CP3),
        "2cp-3n2": Method("protect.two_connections:run_3n2", "3b without them", _CP3),
    },
)
