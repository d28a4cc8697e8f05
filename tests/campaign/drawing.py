"""What all kinds draw alike: units, spreads, near-ties and solvers."""

import shutil

WIDEST_SPREAD = 6
"""Within one quantity, so many orders of magnitude must be proven. Past that a result may claim less."""

_PROGRAMS = {"glpk": "glpsol", "cbc": "cbc"}


def unit(rng):
    return rng.choice([1.0, 10.0 ** rng.randint(-9, 12), 10 ** rng.uniform(-9, 12)])


def spread(rng):
    """Orders of magnitude."""
    return rng.choices([0, 3, WIDEST_SPREAD, 15], [12, 2, 4, 1])[0]


def stretched(rng, value, orders):
    return value * 10 ** rng.randint(0, orders)


def hair(rng):
    """The factor by which a limit misses a tie."""
    return 1 + rng.choice([0, 0, 0, 1e-7, -1e-7, 1e-9, -1e-9, 1e-5, -1e-5])


def named_solver(rng):
    """HiGHS stands in for one that is not installed, so that a seed draws the same problem everywhere."""
    name = rng.choice(["highs", "highs", "scip", "scip", "appsi_highs", "scip_direct", *_PROGRAMS])
    return "highs" if name in _PROGRAMS and not shutil.which(_PROGRAMS[name]) else name
