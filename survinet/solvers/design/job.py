"""What a method is handed, and the first design and bound that every method starts from."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from survinet.graph.arrays import Ints
from survinet.graph.spanning import spanning_forest
from survinet.models.design.instance import Instance, Links
from survinet.solvers.clock import Clock, Halted
from survinet.solvers.design.builder import Builder
from survinet.solvers.design.candidates import near_pairs, thinned
from survinet.solvers.design.incumbent import Incumbent
from survinet.solvers.design.quick_bound import quick_bound
from survinet.solvers.settings import Settings

_SPARE_NEIGHBOURS = 8


@dataclass(frozen=True)
class Job:
    """A feasible instance to solve. ``backbone`` holds a design; ``start`` is the user's guess at one.

    A method leaves its designs and bounds with the incumbent, and anything else that it has to tell in ``details``.
    """

    instance: Instance
    backbone: Ints
    start: Ints | None
    settings: Settings
    clock: Clock
    incumbent: Incumbent
    details: dict[str, Any] = field(default_factory=dict)

    def rng(self, purpose: str) -> np.random.Generator:
        """Each purpose has its own stream, so that one's draws don't depend on how many another has made."""
        return np.random.default_rng([int(self.settings.seed), *purpose.encode()])

    @property
    def neighbours(self) -> int:
        return self.instance.most_paths + _SPARE_NEIGHBOURS

    @cached_property
    def candidates(self) -> Links:
        """All listed links, and the likely ones among the implicit pairs."""
        start = () if self.start is None else (self.start,)
        return self.instance.links(np.hstack((self.backbone, near_pairs(self.instance, self.neighbours), *start)))

    @cached_property
    def neighbour_keys(self) -> Ints:
        """The candidates that local search looks at."""
        return thinned(self.instance, self.candidates, self.neighbours)

    def apart(self) -> "Job":
        """The same job with an incumbent of its own, which passes on its bounds and keeps its designs."""
        incumbent = Incumbent(self.instance, self.settings.gap, listener=self.incumbent)
        incumbent.prove(self.incumbent.bound)
        other = replace(self, incumbent=incumbent)
        other.__dict__["candidates"] = self.candidates
        return other

    def bound_quickly(self) -> None:
        self.incumbent.prove(quick_bound(self.instance, self.candidates))

    def build_quickly(self) -> None:
        """Give the incumbent a design, even if that runs a little past the limit."""
        instance, links = self.instance, self.candidates
        builder = Builder(instance, links, self.rng("first design"), self.clock.abandon)
        guesses = [] if self.start is None else [np.isin(links.keys, self.start)]
        forest = instance.is_spanning and spanning_forest(instance.node_count, links.tail, links.head, links.cost)
        for guess in (*guesses, links.kept | forest):
            design = builder.build(guess)
            if design is None:
                raise Halted
            self.incumbent.offer(design)
