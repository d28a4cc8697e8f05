"""Plan networks that survive failures. Every answer is checked and carries a true lower bound.

>>> import survinet as sn
>>> result = sn.solve(sn.DesignProblem(sn.read("example:europe"), paths=2))
>>> result.status.value, len(result.links)
('optimal', 40)

The public interface is what ``__all__`` lists here. The modules behind it may change.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from survinet.data.generators import generate
    from survinet.data.graphs import from_networkx
    from survinet.data.network import Link, Network
    from survinet.data.reading import read
    from survinet.data.requirements import read_requirements
    from survinet.errors import InputError
    from survinet.models.capacity.problem import CapacityProblem
    from survinet.models.capacity.result import CapacityResult
    from survinet.models.design.check import Verdict, Violation
    from survinet.models.design.node_splitting import to_node_disjoint
    from survinet.models.design.problem import DesignProblem
    from survinet.models.design.result import DesignResult
    from survinet.models.inspection import Inspection, inspect
    from survinet.models.protect.problem import ProtectionProblem
    from survinet.models.protect.result import ProtectionResult
    from survinet.models.result import Result, Status
    from survinet.report.exports import to_frame, to_networkx
    from survinet.report.pictures import plot
    from survinet.report.saving import save
    from survinet.report.studying import study
    from survinet.report.summary import summary
    from survinet.solvers.protect.admission import Admission
    from survinet.solvers.settings import Progress
    from survinet.solvers.solve import check, evaluate, solve
    from survinet.solvers.subgradient import r_algorithm
    from survinet.studies.comparison import Comparison, compare
    from survinet.studies.table import Study

__all__ = [
    "Admission",
    "CapacityProblem",
    "CapacityResult",
    "Comparison",
    "DesignProblem",
    "DesignResult",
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

# Each name is imported when it is first used, so that `survinet --help` waits for no solver.
_HOMES = {
    "data.generators": "generate",
    "data.graphs": "from_networkx",
    "data.network": "Link Network",
    "data.reading": "read",
    "data.requirements": "read_requirements",
    "errors": "InputError",
    "models.capacity.problem": "CapacityProblem",
    "models.capacity.result": "CapacityResult",
    "models.design.check": "Verdict Violation",
    "models.design.node_splitting": "to_node_disjoint",
    "models.design.problem": "DesignProblem",
    "models.design.result": "DesignResult",
    "models.inspection": "Inspection inspect",
    "models.protect.problem": "ProtectionProblem",
    "models.protect.result": "ProtectionResult",
    "models.result": "Result Status",
    "report.exports": "to_frame to_networkx",
    "report.pictures": "plot",
    "report.saving": "save",
    "report.studying": "study",
    "report.summary": "summary",
    "solvers.protect.admission": "Admission",
    "solvers.settings": "Progress",
    "solvers.solve": "check evaluate solve",
    "solvers.subgradient": "r_algorithm",
    "studies.comparison": "Comparison compare",
    "studies.table": "Study",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(importlib.import_module(f"survinet.{home}"), name)
        raise AttributeError(f"module 'survinet' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
