"""The registry of protection methods."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from survinet.solvers.protect import scope
from survinet.solvers.protocol import Method, Methods

if TYPE_CHECKING:
    from survinet.models.protect.problem import ProtectionProblem
    from survinet.solvers.protect.context import ProtectionContext

    _Run = Callable[[ProtectionContext], None]


def _exact() -> _Run:
    from survinet.solvers.protect.exact import search

    return search.run


def _reliable_pair() -> _Run:
    from survinet.solvers.protect.heuristics import one_connection

    return one_connection.reliable_pair


def _suurballe() -> _Run:
    from survinet.solvers.protect.heuristics import one_connection

    return one_connection.suurballe


def _sca() -> _Run:
    from survinet.solvers.protect.published import sca

    return sca.run


def _rca() -> _Run:
    from survinet.solvers.protect.published import rca

    return rca.run


def _two_connections(variant: str) -> _Run:
    from survinet.solvers.protect.published import two_connections

    return two_connections.VARIANTS[variant]


METHODS: Methods[ProtectionProblem, ProtectionContext] = Methods(
    "protect",
    {
        "exact": Method("an integer model, to a proof", _exact, proves=True),
        "reliable-pair": Method("one connection's most reliable pair", _reliable_pair, scope.one_connection),
        "suurballe": Method("one connection's cheapest disjoint pair", _suurballe, scope.one_connection),
        "sca": Method("a second connection, optimally", _sca, scope.both_paths_given),
        "rca": Method("one more fully reliable connection", _rca, scope.online),
        "2cp-2a": Method(
            "two connections, the first primary given", partial(_two_connections, "2a"), scope.primary_given
        ),
        "2cp-2n": Method("its plain rival", partial(_two_connections, "2n"), scope.primary_given),
        "2cp-3a": Method("two connections, the first pair first", partial(_two_connections, "3a"), scope.no_path_given),
        "2cp-3b": Method("the first primary first", partial(_two_connections, "3b"), scope.no_path_given),
        "2cp-3n": Method("3a without small-cut weights", partial(_two_connections, "3n"), scope.no_path_given),
        "2cp-3n2": Method("3b without them", partial(_two_connections, "3n2"), scope.no_path_given),
    },
)
