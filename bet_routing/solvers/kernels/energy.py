"""The energy of one leg."""

from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.runtime.jit import inlined
from bet_routing.solvers.kernels.runtime.records import Record


@inlined
def kwh_per_km(truck: Record, cargo_kg: float) -> float:
    """The part of consumption that depends on distance alone."""
    rate: float = truck.kwh_per_km + truck.kwh_per_km_kg * cargo_kg
    return rate


@inlined
def timed_kwh(truck: Record, km: float, minutes: float) -> float:
    """Drag at the leg's own speed, and auxiliary power."""
    speed = km / minutes if minutes > 0 else 0.0
    kwh: float = truck.drag_kwh_per_km * speed * speed * km + truck.kwh_per_min * minutes
    return kwh


@inlined
def leg_kwh(problem: Problem, truck: Record, origin: int, site: int, cargo_kg: float) -> float:
    """All that a leg draws."""
    km: float = problem.km[origin, site]
    kwh = kwh_per_km(truck, cargo_kg) * km
    if truck.is_timed:
        kwh += timed_kwh(truck, km, problem.minutes[origin, site])
    return kwh
