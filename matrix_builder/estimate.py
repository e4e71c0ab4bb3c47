"""Roads guessed from straight lines, for when no router is at hand."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Matrix = NDArray[np.float64]

EARTH_RADIUS_M = 6_371_008.8
DETOUR_FACTOR = 1.3
SPEED_KMH = 50.0


def straight_line_m(
    from_lat: ArrayLike, from_lon: ArrayLike, to_lat: ArrayLike, to_lon: ArrayLike
) -> Matrix:
    """Great-circle distance by the haversine formula. Degrees in; the arguments broadcast."""
    lat_a, lon_a, lat_b, lon_b = map(np.radians, (from_lat, from_lon, to_lat, to_lon))
    haversine = np.sin((lat_b - lat_a) / 2) ** 2
    haversine = haversine + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.clip(haversine, 0.0, 1.0))))


def estimate_matrices(lat: ArrayLike, lon: ArrayLike) -> tuple[Matrix, Matrix]:
    """Metres and seconds between places; infinite to and from one whose coordinates are NaN."""
    lats, lons = np.asarray(lat, dtype=np.float64), np.asarray(lon, dtype=np.float64)
    distance_m = np.empty((len(lats), len(lats)))
    for row, origin in enumerate(zip(lats, lons, strict=True)):  # by rows, to spare memory
        distance_m[row] = DETOUR_FACTOR * straight_line_m(*origin, lats, lons)
    distance_m[np.isnan(distance_m)] = np.inf
    np.fill_diagonal(distance_m, 0.0)
    return distance_m, distance_m / (SPEED_KMH / 3.6)
