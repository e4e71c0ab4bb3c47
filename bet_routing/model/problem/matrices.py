"""A day's matrices, in a form that nobody can change."""

import numpy as np

from bet_routing.model.problem.energy import Matrix


def frozen_roads(distance_m: Matrix, duration_s: Matrix) -> tuple[Matrix, Matrix]:
    """Matrices that nobody can change, and that agree on where there is no road."""
    no_road = ~(np.isfinite(distance_m) & np.isfinite(duration_s))
    np.fill_diagonal(no_road, False)

    def cleaned(matrix: Matrix) -> Matrix:
        if matrix.diagonal().any() or not np.isposinf(matrix[no_road]).all():
            matrix = np.where(no_road, np.inf, matrix)
            np.fill_diagonal(matrix, 0.0)
        return frozen(matrix)

    return cleaned(distance_m), cleaned(duration_s)


def frozen(matrix: Matrix) -> Matrix:
    """An array over `bytes` can never be written to, so variants of a day may share it."""
    if isinstance(matrix.base, bytes) and matrix.flags.c_contiguous:
        return matrix
    return np.ndarray(matrix.shape, np.float64, matrix.tobytes())
