"""The statement of a capacity problem."""

from copy import copy
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from survinet.data.account import COSTS, account, notes_of
from survinet.data.limits import LARGEST_NUMBER
from survinet.data.network import Network
from survinet.data.reading import as_network
from survinet.data.tables.capacity import read_demands
from survinet.data.tables.headers import ColumnChoices, Headers, headers_for
from survinet.data.tables.pairs import PairValues
from survinet.errors import InputError, counted
from survinet.graph.arrays import Flags, Floats, zeros
from survinet.models.capacity.demands import Demands, gather
from survinet.models.capacity.faults import Faults, faults_of
from survinet.models.capacity.links import CapacityLinks, Modules
from survinet.models.capacity.objectives import Cost, CustomFunction, Objective, objective_of
from survinet.models.libraries import PyomoModel
from survinet.models.problem import Problem
from survinet.models.scaling.units import unit_for
from survinet.models.tolerances import OVERLOAD, overload_floor

if TYPE_CHECKING:
    from survinet.models.capacity.formulations.cvxpy_model import CvxpyModel


@dataclass(frozen=True, eq=False, init=False)
class CapacityProblem(Problem):
    """Choose the capacity y to add to each link, so that all demands can be carried under each single fault.

    Under a fault a link has residual × (capacity + y). Demands may be split and rerouted freely.

    - ``demands``: a file, a mapping from pairs of nodes to amounts, or triples. SNDlib networks have their own.
    - ``demand_factor``: every demand is multiplied by this.
    - ``directed``: each link is one-way. By default that is so only for a directed graph.
    - ``faults``: ``"links"`` or ``"nodes"``, each in turn and left with ``residual``, and with links each shared
      risk too; ``"none"``; a file; or a mapping from each fault's name to a mapping from link ids to residuals.
    - ``routes``: None for any path (problem A). For problem B a file, a list of lists of nodes, ``"given"`` for an
      SNDlib file's admissible paths, or a number K for the K cheapest routes.
    - ``objective``: ``"cost"``, ``"deviation"`` from ``desired``, ``"queueing"`` below ``nominal``, ``"throughput"``,
      or a function from a CVXPY vector y, in the order of ``link_ids``, to a convex expression.
    - ``modules``: capacity comes in the whole modules that each link offers.

    The public attributes are ``network``, ``link_ids``, ``description`` and ``notes``.

    >>> import survinet as sn
    >>> sn.solve(CapacityProblem(sn.read("example:net68"), {(1, 6): 3}, directed=True, residual=0.5)).objective
    48.0
    """

    kind = "capacity"
    network: Network
    description: str
    notes: tuple[str, ...] = field(repr=False)
    links: CapacityLinks = field(repr=False)
    demands: Demands = field(repr=False)
    faults: Faults = field(repr=False)
    objective: Objective = field(repr=False)
    modules: Modules | None = field(repr=False)

    def __init__(
        self,
        network: object,
        demands: PairValues | None = None,
        *,
        directed: bool | None = None,
        faults: object = "links",
        residual: float = 0.0,
        routes: object = None,
        objective: str | CustomFunction = "cost",
        desired: float | None = None,
        nominal: float | None = None,
        modules: bool = False,
        demand_factor: float = 1.0,
        columns: ColumnChoices = None,
    ) -> None:
        optional = {name: value for name, value in (("desired", desired), ("nominal", nominal)) if value is not None}
        for name, value in ({"residual": residual, "demand_factor": demand_factor} | optional).items():
            if not (isinstance(value, Real) and 0 <= value <= LARGEST_NUMBER):
                raise InputError(f"{name} is {value!r}; it must be a number, 0 or more.")
        with headers_for(columns) as headers:
            network = as_network(network, headers)
            directed = network.directed if directed is None else bool(directed)
            network = network.as_arcs() if directed else network
            links = CapacityLinks.of(network, directed=directed)
            traffic = network.traffic if demands is None else read_demands(demands, network, headers)
            if traffic is None:
                raise InputError(
                    f"{network.source}: it has no demands; give a table of from, to, demand with --demands."
                )
            function = objective_of("throughput" if modules else objective, links, desired, nominal)
            offers = links.modules() if modules else None
            if offers is not None:
                if objective != "cost":
                    raise InputError("modules go with the objective cost only; leave out one of the two.")
                function = _unit_prices(offers, len(links))
            gathered, notes = gather(traffic._replace(amount=traffic.amount * demand_factor), links, routes, headers)
            states = faults_of(links, faults, float(residual), headers)
            uses = {"capacity", "min_added", "max_added", *_columns_of(objective, modules, desired, nominal)}
            facts = account(network, uses | ({"risk"} if isinstance(faults, str) and faults == "links" else set()))
            self.__dict__.update(
                network=network,
                account=facts,
                notes=notes_of(network, facts, *headers.take_notes(), *notes, one_way=directed),
                links=links,
                demands=gathered,
                faults=states,
                objective=function,
                modules=offers,
            )
        self.__dict__["description"] = self._describe()

    @property
    def link_ids(self) -> tuple[str, ...]:
        return tuple(self.links.ids)

    @property
    def upper(self) -> Floats:
        """The most that each link can get."""
        upper = np.minimum(self.links.upper, self.objective.ceiling)
        return (
            upper if self.modules is None else np.where(np.isin(np.arange(len(upper)), self.modules.link), upper, 0.0)
        )

    @property
    def unit(self) -> float:
        """A power of two near what a usual link gets, in which solvers count capacity."""
        ideal = self.objective.ideal(self.links.lower, self.upper)
        usual = 0.0 if ideal is None else float(np.median(ideal))
        return unit_for(max(float(self.demands.amount.sum()) / len(self.links), usual))

    def is_within_limits(self, added: Floats) -> Flags:
        """For each link, well within the check's tolerance."""
        slack = OVERLOAD / 10 * added
        return (added >= self.links.lower - slack) & (added <= self.upper + slack)

    def overload(self, room: Floats) -> Floats:
        """How much more than this room each link may carry."""
        amount = self.demands.amount
        return OVERLOAD * room + overload_floor(float(amount.sum()), float(amount.min(initial=np.inf))) * (room > 0)

    @property
    def prices(self) -> Floats | None:
        """The objective on what is added and on the modules after that, where it is a sum of prices."""
        if self.modules is not None:
            return np.hstack((np.zeros(len(self.links)), self.modules.cost))
        return self.objective.price if isinstance(self.objective, Cost) else None

    @property
    def flow_variables(self) -> int:
        """The size of the model with all its flows."""
        demands, links = self.demands, self.links
        each = len(demands.owner) or len(np.unique(demands.source)) * len(links) * (1 if links.directed else 2)
        return each * len(self.faults)

    def to_cvxpy(self, *, complete: bool = False) -> "CvxpyModel":
        """The problem in CVXPY, to which you add your own constraints before you pass it to :func:`solve`.

        With ``complete``, its constraints hold the flows of every fault, which the solve otherwise replaces by cuts.
        """
        from survinet.models.capacity.formulations.cvxpy_model import CvxpyModel  # CVXPY takes seconds to load

        return CvxpyModel(self, complete=complete)

    def without_faults(self) -> "CapacityProblem":
        return self._with(faults=faults_of(self.links, "none", 0.0, Headers()))

    def with_any_path(self) -> "CapacityProblem":
        return self._with(demands=replace(self.demands, routes=None, owner=zeros(0)))

    def _in_pyomo(self, *, complete: bool) -> PyomoModel:
        from survinet.models.capacity.formulations.pyomo_model import FORMULATION  # Pyomo takes a second to load

        return FORMULATION.model_of(self, complete=complete)

    def _with(self, **parts: object) -> "CapacityProblem":
        other = copy(self)
        other.__dict__.update(parts)
        return other

    def _describe(self) -> str:
        routes = self.demands.routes
        return (
            f"{counted(len(self.demands.amount), 'demand')} on "
            f"{'any path' if routes is None else counted(len(routes.sizes), 'route')}, "
            f"{counted(len(self.faults) - 1, 'fault')}, least {self.objective.name}"
            f"{', in whole modules' if self.modules else ''}"
        )


def _columns_of(objective: object, modules: bool, desired: float | None, nominal: float | None) -> tuple[str, ...]:
    if modules or objective == "cost":
        return ("modules",) if modules else COSTS
    if objective == "deviation":
        return ("desired",) * (desired is None)
    return ("nominal",) * (objective == "queueing" and nominal is None)


def _unit_prices(modules: Modules, link_count: int) -> Cost:
    """The cost of fractions of modules, which no plan in whole ones undercuts."""
    price = np.full(link_count, np.inf)
    np.minimum.at(price, modules.link, modules.cost / modules.size)
    return Cost(np.where(np.isinf(price), 0.0, price))
