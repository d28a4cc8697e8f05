"""The keys that a plan may have, and the values that each takes."""

from collections.abc import Callable
from numbers import Integral, Real
from os import PathLike
from typing import NamedTuple


class Kind(NamedTuple):
    """``words`` are the texts that name no file. It is None where no text does."""

    wanted: str
    accepts: Callable[[object], bool]
    words: tuple[str, ...] | None = None

    def is_file(self, value: object) -> bool:
        return self.words is not None and isinstance(value, str | PathLike) and value not in self.words


def _of(*types: type) -> Callable[[object], bool]:
    return lambda value: isinstance(value, types) and (bool in types or not isinstance(value, bool))


TEXT = Kind("text in quotes", _of(str))
FILE = Kind("a file's name in quotes", _of(str, PathLike), ())
WHOLE = Kind("a whole number", _of(Integral))
NUMBER = Kind("a number", _of(Real))
FLAG = Kind("true or false", _of(bool))
ANY = Kind("a number, text, true or false", _of(Real, str, bool))

POSING = {
    "design": {
        "paths": WHOLE,
        "disjoint": TEXT,
        "requirements": FILE,
        "best_effort": FLAG,
        "upgrade": FLAG,
        "like": Kind("true, or a file's name", _of(bool, str, PathLike), ()),
    },
    "capacity": {
        "demands": FILE,
        "demand_factor": NUMBER,
        "directed": FLAG,
        "faults": Kind("links, nodes, none or a file's name", FILE.accepts, ("links", "nodes", "none")),
        "residual": NUMBER,
        "routes": Kind("a whole number, given or a file's name", _of(Integral, str, PathLike), ("given",)),
        "objective": TEXT,
        "desired": NUMBER,
        "nominal": NUMBER,
        "modules": FLAG,
    },
    "protect": {"connections": FILE, "minimize": TEXT, "cut_level": WHOLE, "first_primary": TEXT},
}
"""The settings that state each problem."""

SOLVING = {"time_limit": NUMBER, "gap": NUMBER, "iterations": WHOLE, "solver": TEXT}
GENERATING = {"nodes": WHOLE, "demand": NUMBER, "links": WHOLE, "terminals": WHOLE, "most_paths": WHOLE}

FIGURES = ("objective", "bound", "gap", "seconds", "optimum", "excess", "hit", "premium", "omega", "published")
"""The numeric columns of a study's table."""

RENAMED = {"objective": "minimize", "gap": "gap_limit"}
"""The columns of the settings that have a figure's name."""

REPEATS = ("draw", "seed")
"""The columns that a summary averages over."""
