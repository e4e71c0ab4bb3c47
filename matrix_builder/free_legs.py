"""Routers write 0 for a leg that they cannot find. Such a leg is no road, and must not be free."""

import numpy as np
from numpy.typing import NDArray

from matrix_builder.estimate import Matrix, straight_line_m

ROUTED_APART_M = 250.0
"""In a router's own answer, places nearer than this may well share a gate."""

STORED_APART_M = 1_000.0
"""A user's matrix may be rounded to whole kilometres, so there 0 is believed up to this far."""


def false_zeros(
    is_zero: NDArray[np.bool_], lat: Matrix, lon: Matrix, apart_m: float
) -> NDArray[np.bool_]:
    """Which of the zero legs, by (from, to), join places more than `apart_m` from each other."""
    is_false = np.zeros_like(is_zero)
    for origin in np.flatnonzero(is_zero.sum(axis=1) > is_zero.diagonal()).tolist():
        ends = np.flatnonzero(is_zero[origin])
        straight_m = straight_line_m(lat[origin], lon[origin], lat[ends], lon[ends])
        is_false[origin, ends] = straight_m > apart_m
    return is_false
