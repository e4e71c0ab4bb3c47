"""What a route pays for being late or overloaded, while a search lets it be.

At the prices of a new State, which are infinite, no route ever is.
"""

from bet_routing.solvers.kernels.problem import Truck
from bet_routing.solvers.kernels.runtime.jit import inlined
from bet_routing.solvers.kernels.runtime.records import SLACK
from bet_routing.solvers.kernels.state import Weights


@inlined
def past(amount: float) -> float:
    """An amount over a limit; 0 if it is under it, or mere rounding."""
    return amount if amount > SLACK else 0.0


@inlined
def excess_kg(truck: Truck, delivery_kg: float, pickup_kg: float) -> float:
    """By how much the two halves of a route pass the payload."""
    return past(delivery_kg - truck.payload_kg) + past(pickup_kg - truck.payload_kg)


@inlined
def fine_kwh(prices: Weights, late_min: float, over_kg: float) -> float:
    """The fine for so much lateness and overload."""
    for_time_kwh = prices.kwh_per_min * late_min if late_min > 0 else 0.0
    for_load_kwh = prices.kwh_per_kg * over_kg if over_kg > 0 else 0.0
    return for_time_kwh + for_load_kwh
