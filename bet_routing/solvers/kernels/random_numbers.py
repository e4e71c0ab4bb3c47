"""Random numbers from a worker's own SplitMix64 generator, so that threads repeat exactly."""

import numpy as np

from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import Indices
from bet_routing.solvers.kernels.state import State


@inlined
def scrambled(bits: np.uint64) -> np.uint64:
    """Mix the bits, so that each bit of the result depends on all that were given."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(state: State) -> float:
    """A random number that is at least 0 and less than 1."""
    state.counts.random += np.uint64(0x9E3779B97F4A7C15)
    return float(np.int64(scrambled(state.counts.random) >> np.uint64(11))) * 2.0**-53


@inlined
def below(state: State, count: int) -> int:
    """A random member of `range(count)`."""
    return int(uniform(state) * count)


@kernel
def shuffle(state: State, items: Indices, count: int) -> None:
    """Put the first `count` items in random order."""
    for i in range(1, count):
        j = below(state, i + 1)
        items[i], items[j] = items[j], items[i]
