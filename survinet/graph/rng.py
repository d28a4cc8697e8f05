"""Random numbers for kernels. The caller holds the state, so threads share none and a seed fixes every draw."""

import math

import numpy as np
from numpy.typing import NDArray

from survinet.graph.arrays import Ints
from survinet.graph.jit import routine

RngState = NDArray[np.uint64]


def new_rng_state(rng: np.random.Generator) -> RngState:
    return rng.integers(1, 2**63, size=1, dtype=np.uint64)


@routine
def uniform(rng: RngState) -> float:
    """A number in [0, 1), from Marsaglia's 64-bit xorshift."""
    state = rng[0]
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    state ^= state << np.uint64(17)
    rng[0] = state
    return float(state >> np.uint64(11)) / 2.0**53


@routine
def below(rng: RngState, size: int) -> int:
    return int(uniform(rng) * size)


@routine
def exponential(rng: RngState) -> float:
    """A draw from the exponential distribution with mean 1."""
    return -math.log(1.0 - uniform(rng))


@routine
def shuffle(rng: RngState, items: Ints) -> None:
    for place in range(1, len(items)):
        other = below(rng, place + 1)
        items[place], items[other] = items[other], items[place]
