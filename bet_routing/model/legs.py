"""The cargo, length and energy of each leg of an itinerary, and what its visits allow."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from bet_routing.model.plan import Visit
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.fleet import Truck
from bet_routing.model.problem.site import DEPOT, Kind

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


def driven_legs(day: Day, truck: Truck, visits: Sequence[Visit]) -> list[Leg]:
    """Like `legs_of`, but a leg with no road takes nothing, so that the rest can be judged."""
    return [
        leg._replace(km=0.0, minutes=0.0, kwh=0.0) if math.isinf(leg.km) else leg
        for leg in legs_of(day, truck, visits)
    ]


def cargo_change_kg(day: Day, visit: Visit) -> float:
    """What a visit adds to the cargo."""
    site = day.sites[visit.site]
    if visit.charger or not site.is_order:
        return 0.0
    return site.weight_kg if site.kind is Kind.PICKUP else -site.weight_kg


def can_charge(day: Day, visit: Visit) -> bool:
    """Whether the rules let a truck take energy during this visit."""
    site = day.sites[visit.site]
    return site.charger_kw > 0 and (visit.charger or (day.charging.while_serving and site.is_order))


def charge_limit_min(day: Day, visit: Visit) -> float:
    """The longest that a truck may charge during this visit."""
    return day.charging.max_minutes if visit.charger else day.sites[visit.site].service_min
