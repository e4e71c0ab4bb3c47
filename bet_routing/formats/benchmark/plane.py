"""What the benchmark formats share: a unit of distance is 1 km, and a unit of time 1 minute."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bet_routing.formats import limits
from bet_routing.model import Charging, Consumption, Day, InputError, Rules, Site, Truck
from bet_routing.model.problem.energy import Matrix

LARGEST = 1e12
"""No figure of a sound instance is larger."""

UNIT_CONSUMPTION = Consumption(kwh_per_km=1.0)
"""With this, a plan's energy is its distance, which is the cost in every set."""

FREE_CHARGING = Charging(max_stops=None, max_minutes=float("inf"), max_soc=1.0)


def check_size(sites: int, path: Path) -> None:
    """Refuse an instance past the limit, before its matrix is made."""
    if sites > limits.MAX_SITES:
        raise InputError(f"{path} has {sites:,} nodes; the limit is {limits.MAX_SITES:,}.")


def euclidean(xy: Sequence[tuple[float, float]] | Matrix) -> Matrix:
    """The unrounded distances between points."""
    x, y = np.asarray(xy, dtype=np.float64).T
    distance: Matrix = np.hypot(x[:, None] - x, y[:, None] - y)
    return distance


def benchmark_day(
    path: Path,
    sites: Sequence[Site],
    distance: Matrix,
    truck: Truck,
    rules: Rules,
    speed: float = 1.0,
) -> Day:
    """The day of an instance."""
    return Day(
        sites=tuple(sites),
        distance_m=distance * 1000,
        duration_s=distance * (60 / speed),
        trucks=(truck,),
        charging=FREE_CHARGING,
        rules=rules,
        name=path.stem,
        clock_origin_min=0.0,
        benchmark=True,
        sources=(path,),
    )
