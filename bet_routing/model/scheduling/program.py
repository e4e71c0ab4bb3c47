"""A small mixed-integer program, written term by term and solved by SciPy's HiGHS."""

import math

import numpy as np

Terms = dict[int, float]
"""A linear expression: a coefficient for each of some variables."""


class Program:
    """Minimises the sum of the variables' costs."""

    def __init__(self) -> None:
        self._variables: list[tuple[float, float, float, bool]] = []
        self._rows: list[tuple[Terms, float, float]] = []

    def variable(
        self, low: float = 0.0, high: float = math.inf, cost: float = 0.0, is_whole: bool = False
    ) -> int:
        """A new variable."""
        self._variables.append((low, high, cost, is_whole))
        return len(self._variables) - 1

    def require(self, terms: Terms, low: float = -math.inf, high: float = math.inf) -> None:
        """Keep an expression within limits."""
        self._rows.append((terms, low, high))

    def solve(self) -> list[float] | None:
        """The value of each variable at the optimum; None if there is none."""
        from scipy.optimize import milp

        low, high, costs, is_whole = np.array(self._variables).T
        matrix = np.zeros((len(self._rows), len(costs)))
        for row, (terms, _, _) in zip(matrix, self._rows, strict=True):
            row[list(terms)] = list(terms.values())
        _, row_low, row_high = zip(*self._rows, strict=True)
        rows, options = (matrix, row_low, row_high), {"mip_rel_gap": 0.0, "node_limit": 2000}
        result = milp(
            costs, integrality=is_whole, bounds=(low, high), constraints=rows, options=options
        )
        if result.x is not None and is_whole.any():
            # Solve again with the choices fixed, as their tolerance would loosen the other limits.
            fixed = [np.where(is_whole, result.x.round(), limit) for limit in (low, high)]
            result = milp(costs, bounds=tuple(fixed), constraints=rows)
        return None if result.x is None else list(result.x.tolist())
