"""The random factors on the travel, service and energy of each visit."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bet_routing.risk.settings import StressSettings

Values = NDArray[np.float64]
"""A number for each replay. The first is that of the day as planned, which is not counted."""


class Factors(NamedTuple):
    """For one visit and the leg to it."""

    travel: Values
    service: Values
    energy: Values


def draw_factors(settings: StressSettings) -> Iterator[Factors]:
    """Log-normal factors of mean 1, each the product of the day's part and the visit's own."""
    rng = np.random.default_rng(settings.seed)
    spreads = np.array(
        [[settings.travel_spread], [settings.service_spread], [settings.energy_spread]]
    )
    variances = np.log1p(spreads**2)

    def normal(share: float) -> Values:
        scale = np.sqrt(variances) * math.sqrt(share)
        draws: Values = scale * rng.standard_normal((3, 1 + settings.replays))
        return draws

    of_the_day = normal(settings.shared) - variances / 2
    while True:
        factors = np.exp(of_the_day + normal(1 - settings.shared))
        factors[:, 0] = 1.0
        yield Factors(*factors)
