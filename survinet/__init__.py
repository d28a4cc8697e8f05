"""Plan networks that survive failures. Every answer is checked and carries a true lower bound.

>>> import survinet as sn
>>> result = sn.solve(sn.DesignProblem(sn.read("example:europe"), paths=2))
>>> result.status.value, len(result.links)
('optimal', 40)

The public interface is what ``__all__`` lists here. The modules behind it may change.
"""

import logging
from typing import TYPE_CHECKING

from survinet.version import __version__ as __version__

__all__ = [
    "Admission",
    "Availability",
    "CapacityProblem",
    "CapacityResult",
    "Comparison",
    "DesignProblem",
    "DesignResult",
    "Difference",
    "InputError",
    "Inspection",
    "Link",
    "Network",
    "Progress",
    "ProtectionProblem",
    "ProtectionResult",
    "Result",
    "Status",
    "Study",
    "Verdict",
    "Violation",
    "check",
    "compare",
    "diff",
    "evaluate",
    "from_networkx",
    "generate",
    "inspect",
    "plot",
    "r_algorithm",
    "read",
    "read_requirements",
    "save",
    "solve",
    "study",
    "summary",
    "to_frame",
    "to_networkx",
    "to_node_disjoint",
]

logging.getLogger(__name__).addHandler(logging.NullHandler())

if TYPE_CHECKING:
    from survinet._public import *  # noqa: F403
else:  # the names are imported when one is first used, so that `survinet --help` waits for nothing

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'survinet' has no attribute {name!r}")
        from survinet import _public

        return getattr(_public, name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
