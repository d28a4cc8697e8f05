"""What a caller may ask of any method, and what it is told meanwhile."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np

from survinet.errors import InputError
from survinet.graph.cores import usable_cores
from survinet.models.result import relative_gap

_MOST_CORES = 4
"""Unless more are asked for. Searches take turns in Python between their kernels, so more would slow each other."""


@dataclass(frozen=True)
class Settings:
    """``with_bound`` is off where the caller has a bound already, and wants the method's own time."""

    time_limit: float | None = None
    gap: float = 0.0
    seed: int = 0
    iterations: int | None = None
    alternatives: int | None = None
    with_bound: bool = True
    threads: int | None = None

    def __post_init__(self) -> None:
        if self.time_limit is not None and not _within(self.time_limit, Real, 0, math.inf):
            raise InputError(f"time_limit is {self.time_limit!r}; give seconds, 0 or more, or None for no limit.")
        if not _within(self.gap, Real, 0, 1):
            raise InputError(f"gap is {self.gap!r}; give a fraction from 0 to 1, such as 0.01 for 1%.")
        if not _within(self.seed, Integral, 0, math.inf):
            raise InputError(f"seed is {self.seed!r}; give a whole number, 0 or more.")
        counts = {"iterations": self.iterations, "alternatives": self.alternatives, "threads": self.threads}
        for name, count in counts.items():
            if count is not None and not _within(count, Integral, 1, math.inf):
                raise InputError(f"{name} is {count!r}; give a whole number, 1 or more.")

    @property
    def cores(self) -> int:
        """How many searches may run at once."""
        return int(self.threads or min(usable_cores(), _MOST_CORES))

    def rng(self, purpose: str) -> np.random.Generator:
        """Each purpose has its own stream, so that one's draws don't depend on how many another has made."""
        return np.random.default_rng([int(self.seed), *purpose.encode()])

    def to_dict(self) -> dict[str, object]:
        """The user's settings, as JSON can hold them."""
        limit = None if self.time_limit is None or self.time_limit == math.inf else float(self.time_limit)
        return {
            "time_limit": limit,
            "gap": float(self.gap),
            "seed": int(self.seed),
            "iterations": self.iterations and int(self.iterations),
        }

    def iterations_or(self, usual: int) -> int | None:
        """How many iterations to run. None, under a time limit alone, means until it is up."""
        return self.iterations or (usual if self.time_limit in (None, math.inf) else None)


def _within(value: float, kind: type, least: float, most: float) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool) and least <= value <= most


@dataclass(frozen=True)
class Progress:
    """The state of a running solve. ``compiling`` is set while kernels are compiled, as on the first run."""

    seconds: float
    objective: float | None
    bound: float | None
    compiling: bool

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)


Watcher = Callable[[Progress], object] | None
