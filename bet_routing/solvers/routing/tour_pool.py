"""The tours that rounds have seen, and the best plan that can be put together from them."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from ortools.linear_solver import pywraplp

from bet_routing.model import Day
from bet_routing.solvers.routing.part import Part
from bet_routing.solvers.routing.tours import Tour

_MOST_KEPT = 20_000
_MOST_RELAXED = 2_500
_MOST_BRANCHED = 500
_SCIP = """limits/totalnodes = 50
misc/catchctrlc = FALSE
presolving/maxrounds = 0
separating/maxroundsroot = 2
separating/maxrounds = 0"""


class Pool:
    """The cheapest tour for each truck type and set of orders, those seen last at the end."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self._tours: dict[tuple[int, frozenset[int]], Tour] = {}

    def add(self, tours: Iterable[Tour]) -> None:
        """Remember these tours."""
        for tour in tours:
            key = tour.truck_type, frozenset(tour.orders)
            self._tours[key] = min(tour, self._tours.pop(key, tour))
        if len(self._tours) > _MOST_KEPT:
            self._tours = dict(list(self._tours.items())[_MOST_KEPT // 2 :])

    def recombined(self, part: Part, seconds: float) -> list[Tour]:
        """Tours for the orders that the part serves, by set partitioning; its own if none win."""
        served = {order for tour in part.tours for order in tour.orders}
        seen = [tour for (_, orders), tour in self._tours.items() if orders <= served]
        seen = [t for t in seen[-_MOST_RELAXED:] if t.truck_type in part.truck_types]
        relaxation, shares = self._program("GLOP", part, [*part.tours, *seen], seconds / 2)
        if relaxation.Solve() != relaxation.OPTIMAL:
            return part.tours
        gap_kwh = sum(tour.energy_kwh for tour in part.tours) - relaxation.Objective().Value()
        extra_kwh = (share.reduced_cost() - share.solution_value() for share in shares)
        ranked = sorted(zip(extra_kwh, [*part.tours, *seen], strict=True))[:_MOST_BRANCHED]
        hopeful = list(dict.fromkeys([*part.tours, *(t for kwh, t in ranked if kwh < gap_kwh)]))
        program, chosen = self._program("SCIP", part, hopeful, seconds / 2)
        program.SetSolverSpecificParametersAsString(_SCIP)
        program.SetHint(chosen, [float(i < len(part.tours)) for i in range(len(chosen))])
        if gap_kwh < 1e-6 or program.Solve() not in (program.OPTIMAL, program.FEASIBLE):
            return part.tours
        return [tour for tour, x in zip(hopeful, chosen, strict=True) if x.solution_value() > 0.5]

    def _program(
        self, backend: str, part: Part, tours: Sequence[Tour], seconds: float
    ) -> tuple[Any, list[Any]]:
        solver, rules = pywraplp.Solver.CreateSolver(backend), self._day.rules
        if math.isfinite(seconds):
            solver.SetTimeLimit(max(1, int(seconds * 1000)))
        used = Counter(tour.truck_type for tour in part.tours)
        once = {order: solver.Constraint(1, 1) for tour in part.tours for order in tour.orders}
        of_type = {
            kind: solver.Constraint(used[kind] * rules.use_all_trucks, count)
            for kind, count in Counter(part.truck_types).items()
        }
        in_all = solver.Constraint(0, len(part.tours) if rules.fewest_trucks else math.inf)
        shares = [solver.Var(0, math.inf, backend == "SCIP", "") for _ in tours]
        for tour, share in zip(tours, shares, strict=True):
            solver.Objective().SetCoefficient(share, tour.energy_kwh)
            for row in (in_all, of_type[tour.truck_type], *(once[order] for order in tour.orders)):
                row.SetCoefficient(share, 1)
        return solver, shares
