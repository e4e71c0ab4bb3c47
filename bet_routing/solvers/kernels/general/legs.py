"""What the labelling knows about each leg of the staged route before it starts."""

from bet_routing.solvers.kernels.energy import leg_kwh
from bet_routing.solvers.kernels.general.timing import (
    visit_to,
)
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.runtime.jit import inlined
from bet_routing.solvers.kernels.runtime.records import NONE
from bet_routing.solvers.kernels.state import State


@inlined
def measure_legs(problem: Problem, state: State) -> None:
    """Fill in each stop's leg, and the limits that the rest of the route sets."""
    stops, last = state.general.stops, state.general.scratch.stops - 1
    truck_type, cargo_kg = state.general.scratch.truck_type, 0.0
    truck, terms = problem.trucks[truck_type], problem.general.trucks[truck_type]
    for i in range(last):  # the pickups aboard
        site = problem.sites[stops[i].site]
        cargo_kg = cargo_kg + site.weight_kg * site.is_pickup if site.is_order else 0.0
        stops[i].cargo_kg = cargo_kg
    end = stops[last]
    end.rest_kwh = end.rest_min = end.free_kwh = cargo_kg = 0.0
    end.latest_min = terms.end_min
    for i in range(last - 1, -1, -1):
        stop, goal = stops[i], stops[i + 1]
        site, leg_min = problem.sites[goal.site], problem.least_minutes[stop.site, goal.site]
        cargo_kg = cargo_kg + site.weight_kg * (not site.is_pickup) if site.is_order else 0.0
        stop.cargo_kg += cargo_kg
        stop.leg_kwh = leg_kwh(problem, truck, stop.site, goal.site, stop.cargo_kg)
        stay_min = visit_to(problem, terms, goal.site).minutes if i + 1 < last else 0.0
        stop.rest_kwh, stop.rest_min = (
            goal.rest_kwh + stop.leg_kwh,
            goal.rest_min + stay_min + leg_min,
        )
        stop.free_kwh, charger = goal.free_kwh, problem.general.sites[goal.site].charger
        if charger != NONE:
            stop.free_kwh += stay_min * min(
                problem.chargers[charger].kw / 60, truck.best_kwh_per_min
            )
        own = visit_to(problem, terms, stop.site)
        stop.latest_min = min(own.latest_min, goal.latest_min - leg_min - own.minutes)
