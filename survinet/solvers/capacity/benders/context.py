"""What a capacity method is handed: the faults as an oracle, which turns any capacities into cuts and a plan."""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from survinet.errors import InfeasibleError, listing
from survinet.graph.arrays import Flags, Floats, totals
from survinet.models.capacity.check import objective_value
from survinet.models.capacity.formulations.metric import MetricInequality, Pricer
from survinet.models.capacity.objectives import Cost
from survinet.models.capacity.plan import Plan, Routing
from survinet.models.capacity.problem import CapacityProblem
from survinet.models.capacity.selection import module_counts
from survinet.models.tolerances import OVERLOAD
from survinet.solvers.backends.cuts import Conflict
from survinet.solvers.capacity.benders.subproblem import Subproblem
from survinet.solvers.capacity.separation.cut_sets import CutSets
from survinet.solvers.incumbent import Incumbent, ObjectiveTraits
from survinet.solvers.protocol import Run

_CORES = 2
NO_MODULES_FIT = "No choice of whole modules within min_added and max_added is enough. Widen those limits."
_LIGHTEST = 0.05
_WORTH_A_THREAD = 100
"""With fewer demands, the LPs are so quick that two threads only wait for each other."""


class CapacityContext:
    """``relaxed`` is the incumbent with fractions of modules allowed; without modules it is the incumbent itself.

    ``top`` is finite, and some optimum lies between the links' lower limits and it, if ``ideal`` is known.
    ``relaxed_optima`` are those of the problem without its faults, and on any path.
    """

    def __init__(self, problem: CapacityProblem, run: Run[Plan]) -> None:
        self.problem, self.run, self.settings, self.clock = problem, run, run.settings, run.clock
        self.incumbent, self.details = run.incumbent, run.details
        if problem.modules is not None and (problem.modules.cost == np.floor(problem.modules.cost)).all():
            self.incumbent.traits = ObjectiveTraits(step=1.0)
        self.relaxed = self.incumbent if problem.modules is None else Incumbent[Plan](run.settings.gap)
        self.start_routings: tuple[Routing, ...] = ()
        self.relaxed_optima: dict[str, float] = {}
        self._counts: Counter[str] = Counter()
        self.pricer = Pricer(problem)
        self.cut_sets = CutSets(problem, self.pricer, np.random.default_rng(int(run.settings.seed)))
        self.lower, self.upper = problem.links.lower, problem.upper
        self.ideal = problem.objective.ideal(self.lower, self.upper)
        total, residual = float(problem.demands.amount.sum()), problem.faults.residual
        enough = total / np.where(residual > 0, residual, np.inf).min(axis=0)
        self.top = np.minimum(self.upper, np.maximum(enough, self.lower if self.ideal is None else self.ideal))
        self.unit = problem.unit
        self.slack = OVERLOAD / 1000 * total
        self._states: list[Subproblem] = []
        self._threads = ThreadPoolExecutor(min(_CORES, run.settings.cores), thread_name_prefix="survinet")

    def open(self) -> None:
        """Find a first plan and a first bound, or raise InfeasibleError."""
        problem, links = self.problem, self.problem.links
        for link in np.flatnonzero(self.lower > self.upper)[:1]:
            raise InfeasibleError(f"Link {links.name(link)} has a min_added but no module. Give it one, or lower that.")
        price = problem.objective.price if isinstance(problem.objective, Cost) else np.ones(len(links))
        typical = float(np.median(price[price > 0])) if price.any() else 1.0
        weight = np.clip(price / typical, _LIGHTEST, 1 / _LIGHTEST)
        for state in range(len(problem.faults)):
            self._check_connected(state)
            self._states.append(Subproblem(problem, self.pricer, state, weight, self.clock))
        if self.ideal is not None:
            self.prove(problem.objective.value(self.ideal))
        if not self._offer(self.lower):
            self._check_limits()

    def start_from(self, added: Floats) -> None:
        """Offer a user's capacities, raised where they are not enough, and keep their routings."""
        self.examine(np.clip(added, self.lower, self.upper))
        self.start_routings = self.plan(added).routings

    def examine(self, added: Floats) -> list[MetricInequality]:
        """Route every state over these capacities. The incumbent is offered what those routings really need."""
        cuts = [cut for cut in self._route(added) if cut and cut.violation(added) > 0]
        self._offer(added)
        return cuts

    def visible_cuts(self, added: Floats) -> list[MetricInequality]:
        """As :meth:`examine`, but only the cuts that are violated by enough for a solver to see."""
        return [cut for cut in self.examine(added) if cut.violation(added) > self.slack]

    def close(self) -> None:
        self._threads.shutdown()

    def count(self, name: str) -> int:
        """Add 1 to one of the method's own figures, and return that."""
        self._counts[name] += 1
        self.details[name] = self._counts[name]
        return self._counts[name]

    def prove(self, bound: float) -> None:
        """Take note of a bound that holds with fractions of modules too."""
        self.relaxed.prove(bound)
        self.incumbent.prove(bound)

    def offer_modules(self, counts: Floats) -> bool:
        """Offer these modules if they carry the last routings, and return whether they do."""
        modules = self.problem.modules
        assert modules is not None
        added = totals(modules.link, modules.size * counts, len(self.lower))
        holds = bool(self.covers(added).all() and self.problem.is_within_limits(added).all())
        if holds:
            self.incumbent.offer(self.plan(added, counts), objective_value(self.problem, added, counts))
        return holds

    def conflict(self, counts: Floats, cuts: Sequence[MetricInequality]) -> Conflict | None:
        """Where these modules pass a link's limits, or violate one of the cuts: what must change."""
        modules = self.problem.modules
        assert modules is not None
        added = totals(modules.link, modules.size * counts, len(self.lower))
        for link in np.flatnonzero(~self.problem.is_within_limits(added))[:1]:
            own = np.flatnonzero(modules.link == link)
            return Conflict(own, counts[own], np.full(len(own), 1.0 if added[link] < self.lower[link] else -1.0))
        if violated := [cut for cut in cuts if cut.violation(added) > 0]:
            own = min((np.flatnonzero(cut.main_links(added, self.top)[modules.link]) for cut in violated), key=len)
            return Conflict(own, counts[own], np.ones(len(own)))
        return None

    def _route(self, added: Floats) -> list[MetricInequality | None]:
        def route(state: Subproblem) -> MetricInequality | None:
            return state.examine(added, self.top)

        if len(self.problem.demands.amount) < _WORTH_A_THREAD:
            return list(map(route, self._states))
        return list(self._threads.map(route, self._states))

    def needed(self) -> Floats:
        """What the last routings need to have added."""
        residual, loads = self.problem.faults.residual, np.array([state.loads for state in self._states])
        asked = np.divide(loads, residual, out=np.zeros_like(loads), where=residual > 0).max(axis=0)
        return np.maximum(asked - self.problem.links.existing, self.lower)

    def covers(self, added: Floats) -> Flags:
        """For each link, whether this is enough for the last routings, well within the check's tolerance."""
        loads = np.array([state.loads for state in self._states])
        room = self.problem.faults.residual * (self.problem.links.existing + added)
        return np.all(loads <= room + self.problem.overload(room) / 10, axis=0)

    def plan(self, added: Floats, counts: Floats | None = None) -> Plan:
        """With the last routings."""
        return Plan(added, tuple(state.routing for state in self._states), counts)

    def _offer(self, near: Floats) -> bool:
        """Returns whether the last routings fit within the limits."""
        needed = self.needed()
        if not self.covers(self.top).all():
            return False
        is_near = np.abs(needed - near) <= OVERLOAD / 1000 * (self.problem.links.existing + needed)
        needed = np.maximum(_tidy(np.where(is_near, near, needed)), self.lower)
        needed = np.where(self.covers(self.lower), self.lower, needed)
        added = np.minimum(np.maximum(needed, near if self.ideal is None else self.ideal), self.upper)
        self.relaxed.offer(self.plan(added), self.problem.objective.value(added))
        if self.problem.modules is not None:
            self.offer_modules(module_counts(self.problem.modules, added, self.upper))
        return True

    def _check_connected(self, state: int) -> None:
        problem = self.problem
        demands, names = problem.demands, problem.network.nodes
        distance = self.pricer.shortest(state, np.ones(len(self.lower)))[0]
        lost = np.flatnonzero(np.isinf(distance) & (problem.faults.amounts(state, demands) > 0))
        if len(lost):
            first, way = lost[0], "path" if demands.routes is None else "route"
            label = problem.faults.labels[state]
            raise InfeasibleError(
                f"{label[0].upper()}{label[1:]}, the demand of {demands.amount[first]:g} from "
                f"{names[demands.source[first]]} to {names[demands.target[first]]} has no {way}"
                f"{f', nor have {len(lost) - 1} more' if len(lost) > 1 else ''}. No capacity helps: add a "
                f"{'link' if demands.routes is None else 'route'}{', or give the fault a residual' if state else ''}."
            )

    def _check_limits(self) -> None:
        for label, cut in zip(self.problem.faults.labels, self._route(self.top), strict=True):
            if cut and cut.violation(self.top) > 0:
                binding = np.flatnonzero((cut.weights > 1e-5 * cut.weights.max()) & (self.top == self.upper))
                limits = listing(f"{self.problem.links.name(link)} at {self.upper[link]:g}" for link in binding)
                raise InfeasibleError(
                    f"{label[0].upper()}{label[1:]}, the demands don't fit even with the most that can be added: "
                    f"{limits}. Raise these limits (max_added, or nominal for queueing) by "
                    f"{cut.violation(self.top):.6g} each at least, or add links."
                )
        self._offer(self.top)


def _tidy(amounts: Floats) -> Floats:
    """2 for 1.999999999998: an amount within rounding of one with six digits becomes that."""
    short = np.array([float(f"{amount:.6g}") for amount in amounts.tolist()])
    return np.where(np.abs(short - amounts) <= OVERLOAD / 1000 * amounts, short, amounts)
