"""What a route costs."""

from collections.abc import Sequence

from bet_routing.model.plan import Costs, Route
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.fleet import Truck
from bet_routing.model.stop import Stop

_LEAST_COST_PER_MIN = 1e-4  # so that the shorter of two equally cheap duties wins


def costs_of(day: Day, truck: Truck, stops: Sequence[Stop]) -> Costs | None:
    """The parts of a route's cost; None if the day has no prices."""
    if not day.has_prices:
        return None
    return Costs(
        trucks=truck.cost_per_day,
        distance=truck.cost_per_km * sum(stop.leg_km for stop in stops),
        time=truck.cost_per_hour * (stops[-1].start_min - stops[0].departure_min) / 60,
        energy=(day.charging.price_per_kwh or 0.0) * sum(stop.leg_kwh for stop in stops),
        surcharges=sum(stop.charge_kwh * day.surcharge_per_kwh(stop.site) for stop in stops),
    )


def duty_cost_per_min(truck: Truck) -> float:
    """What a minute of duty counts for when a schedule is chosen. It is never quite free."""
    return max(truck.cost_per_hour / 60, _LEAST_COST_PER_MIN)


def objective_cost(day: Day, route: Route) -> float:
    """What the day minimises of a route: its cost, or else its energy."""
    return (route.cost or 0.0) if day.rules.objective == "cost" else route.energy_kwh
