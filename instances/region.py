"""A made-up road network over Southern California's Inland Empire. Town centres are approximate."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.int64]


class Town(NamedTuple):
    """A place around which orders gather."""

    name: str
    lat: float
    lon: float
    share: int = 0  # of the orders, relative to the other towns


DEPOT = Town("Riverside", 33.99, -117.36)
TOWNS = (
    Town("Ontario", 34.05, -117.59, 14),
    Town("Fontana", 34.08, -117.46, 11),
    Town("Rancho Cucamonga", 34.10, -117.56, 8),
    Town("San Bernardino", 34.10, -117.29, 10),
    Town("Riverside", 33.95, -117.40, 9),
    Town("Moreno Valley", 33.91, -117.24, 8),
    Town("Corona", 33.88, -117.57, 7),
    Town("Chino", 34.00, -117.68, 7),
    Town("Redlands", 34.06, -117.19, 5),
    Town("Perris", 33.80, -117.23, 5),
    Town("Hemet", 33.75, -116.98, 4),
    Town("Temecula", 33.51, -117.15, 4),
    Town("Victorville", 34.52, -117.32, 4),
    Town("Palm Springs", 33.83, -116.51, 4),
)
CHARGER_TOWNS = (
    Town("Banning", 33.925, -116.88),
    Town("Ontario", 34.065, -117.56),
    Town("Menifee", 33.69, -117.18),
    Town("Hesperia", 34.42, -117.38),
    Town("Colton", 34.065, -117.32),
)

# A flat map needs no trigonometry, so every platform computes the same metres.
_M_PER_DEG_LAT = 110_920.0
_M_PER_DEG_LON = 92_390.0
_DETOUR = 1.25
_STREETS_M = 4_000  # of each leg; the rest is freeway
_STREET_M_PER_S = 40 / 3.6
_FREEWAY_M_PER_S = 80 / 3.6


def roads_from(
    origin: int, places: NDArray[np.float64], access_m: NDArray[np.float64]
) -> tuple[Matrix, Matrix]:
    """Metres and seconds from one place to each.

    `access_m` is each place's way out to the road and its way in. They differ, as on real roads.
    """
    north_m = (places[:, 0] - places[origin, 0]) * _M_PER_DEG_LAT
    east_m = (places[:, 1] - places[origin, 1]) * _M_PER_DEG_LON
    metres = _DETOUR * np.sqrt(north_m * north_m + east_m * east_m)
    metres += access_m[origin, 0] + access_m[:, 1]
    metres[origin] = 0.0
    streets_m = np.minimum(metres, _STREETS_M)
    seconds = streets_m / _STREET_M_PER_S + (metres - streets_m) / _FREEWAY_M_PER_S
    return np.rint(metres).astype(np.int64), np.rint(seconds).astype(np.int64)
