"""The day's objective as rates, for estimates. `objective_cost` gives a route's true figure."""

from typing import NamedTuple

from bet_routing.model import Day, Truck


class Prices(NamedTuple):
    """What a truck type pays. Where energy is the objective, a kWh costs 1 and the rest nothing."""

    per_route: float = 0.0
    per_km: float = 0.0
    per_min: float = 0.0
    per_kwh: float = 1.0

    @classmethod
    def of(cls, day: Day, truck: Truck) -> "Prices":
        """The rates of this truck type on this day. They leave out the chargers' own prices."""
        if day.rules.objective != "cost":
            return cls()
        per_kwh = day.charging.price_per_kwh or 0.0
        return cls(truck.cost_per_day, truck.cost_per_km, truck.cost_per_hour / 60, per_kwh)
