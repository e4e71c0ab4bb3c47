"""The cargo, length and energy of each leg of an itinerary."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from bet_routing.model.plan import Visit
from bet_routing.model.problem.day import DEPOT, Day, Kind
from bet_routing.model.problem.fleet import Truck

HOME = Visit(DEPOT)
"""The visit that ends every route."""


class Leg(NamedTuple):
    """The way to a visit. Length, time and energy are infinite where there is no road."""

    to: Visit
    cargo_kg: float
    km: float
    minutes: float
    kwh: float


def leg_to(day: Day, truck: Truck, origin: int, visit: Visit, cargo_kg: float) -> Leg:
    """One leg."""
    km, minutes = day.leg(origin, visit.site)
    return Leg(visit, cargo_kg, km, minutes, truck.rates.leg_kwh(km, minutes, cargo_kg))


def legs_of(day: Day, truck: Truck, visits: Sequence[Visit]) -> list[Leg]:
    """A leg for each visit, and one back to the depot."""
    changes_kg = [cargo_change_kg(day, visit) for visit in visits]
    cargo_kg = sum((-change for change in changes_kg if change < 0), 0.0)
    legs = []
    for (before, visit), change_kg in zip(
        pairwise((HOME, *visits, HOME)), (*changes_kg, 0.0), strict=True
    ):
        legs.append(leg_to(day, truck, before.site, visit, cargo_kg))
        cargo_kg += change_kg
        if cargo_kg < 1e-9:  # rounding must not leave a ghost in an empty trailer
            cargo_kg = 0.0
    return legs


def cargo_change_kg(day: Day, visit: Visit) -> float:
    """What a visit adds to the cargo."""
    site = day.sites[visit.site]
    if visit.charger or not site.is_order:
        return 0.0
    return site.weight_kg if site.kind is Kind.PICKUP else -site.weight_kg
