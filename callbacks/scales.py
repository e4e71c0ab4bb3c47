"""The model's integer units, and rounding that never flatters a plan.

What is used rounds up and what is available rounds down. The units are so fine that a limit can
be given a grace of a few of them, far below any meter's precision, and a route that meets its
limit exactly still fits.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

LARGEST = 10**17
"""Stands for infinity, and leaves room for sums in 64 bits."""

_FLOAT_NOISE = 1e-14  # relative; 0.1 * 3 must not round up to the next unit


class Scale(NamedTuple):
    """An integer unit: how many make one real unit, and the grace of a limit in real units."""

    per_unit: float
    grace: float = 0.0

    def up(self, values: ArrayLike) -> Integers:
        """Amounts used."""
        scaled = self._scaled(values)
        return np.asarray(np.ceil(scaled - abs(scaled) * _FLOAT_NOISE), dtype=np.int64)

    def down(self, values: ArrayLike) -> Integers:
        """Amounts available."""
        scaled = self._scaled(values)
        return np.asarray(np.floor(scaled + abs(scaled) * _FLOAT_NOISE), dtype=np.int64)

    def limit(self, values: ArrayLike) -> Integers:
        """Upper limits, with their grace."""
        return self.down(np.asarray(values, dtype=np.float64) + self.grace)

    def _scaled(self, values: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return np.clip(np.asarray(values, dtype=np.float64) * self.per_unit, -LARGEST, LARGEST)


MINUTES = Scale(60e6, grace=9e-8)
"""Time in microseconds."""

SECOND = round(MINUTES.per_unit / 60)
"""One second in that unit."""

ROUGH_MINUTES = Scale(60)
"""Time in seconds, coarse enough to multiply by a wage."""

PAYLOAD_KG = Scale(1e9, grace=9e-8)
"""Weight in micrograms, to compare with the payload. Other loads count in billionths too."""

CARGO_KG = Scale(10)
"""Weight in tenths of a kilogram, coarse enough to multiply by a leg's energy."""


def energy_scale(battery_kwh: float) -> Scale:
    """Energy in microjoules, so that watts times seconds is whole; coarser for a vast battery."""
    return Scale(min(3.6e12, LARGEST / 10 / battery_kwh), grace=9e-8)
