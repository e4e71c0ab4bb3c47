"""The cargo, length and energy of each leg of an itinerary, and what its visits allow."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bet_routing.model.plan import Reload, Visit
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.fleet import Truck
from bet_routing.model.problem.site import Kind, Window

ALWAYS = ((-math.inf, math.inf),)
"""The windows of a visit that may start at any time."""


class Leg(NamedTuple):
    """The way to a visit. Length, time and energy are infinite where there is no road."""

    to: Visit
    cargo_kg: float
    km: float
    minutes: float
    kwh: float  # negative where a descent gives back more than the leg draws
    setup_min: float  # between arrival and start
    windows: tuple[Window, ...]  # for the start
    fixed_min: float  # from the start: service, reloading or plugging in
    release_min: float = -math.inf  # of the trip that leaves from this visit


def visits_to(day: Day, sequence: Iterable[int]) -> tuple[Visit, ...]:
    """The visits for some orders, with a reload for each depot among them."""
    return tuple((Reload if day.sites[i].kind is Kind.DEPOT else Visit)(i) for i in sequence)


def with_reloads(day: Day, visits: Iterable[Visit]) -> tuple[Visit, ...]:
    """The visits, of which just those to a depot that are no charging stop become reloads."""
    return tuple(
        (Reload if day.sites[site].kind is Kind.DEPOT and not charger else Visit)(
            site, charger, kwh
        )
        for site, charger, kwh in visits
    )


def leg_to(day: Day, truck: Truck, origin: int, visit: Visit, cargo_kg: float) -> Leg:
    """One leg. A plain visit to a depot is the return that ends the route."""
    site, (km, minutes) = day.sites[visit.site], day.leg(origin, visit.site)
    setup_min, windows, fixed_min = 0.0, day.start_windows[visit.site], site.service_min
    if visit.charger and site.kind is not Kind.CHARGER:
        windows, fixed_min = ALWAYS, 0.0
    elif isinstance(visit, Reload):
        fixed_min = truck.reload_min
    elif site.kind is Kind.DEPOT:
        end_min = day.shift_of(truck).end_min
        windows = tuple(
            (opens, min(closes, end_min)) for opens, closes in windows if opens <= end_min
        )
        windows, fixed_min = windows or ((-math.inf, end_min),), 0.0
    elif site.kind is not Kind.CHARGER and km > 0:
        setup_min = day.setup_min(visit.site)
    kwh = day.rates_of(truck).leg_kwh(km, minutes, cargo_kg)
    if day.has_hills:
        rise_m = day.heights_m.item(visit.site) - day.heights_m.item(origin)
        kwh += day.hill_rates_of(truck).leg_kwh(km, rise_m, cargo_kg)
    return Leg(visit, cargo_kg, km, minutes, kwh, setup_min, windows, fixed_min)


def legs_of(day: Day, truck: Truck, visits: Sequence[Visit]) -> list[Leg]:
    """A leg for each visit, and one to the depot where the truck ends its day."""
    shift, visits = day.shift_of(truck), with_reloads(day, visits)
    origin, cargo_kg, legs = shift.start, _loaded_kg(day, visits), []
    for place, visit in enumerate((*visits, Visit(shift.end)), 1):
        leg, origin = leg_to(day, truck, origin, visit, cargo_kg), visit.site
        cargo_kg += cargo_change_kg(day, visit)
        if isinstance(visit, Reload):
            leg = leg._replace(release_min=release_min(day, visits[place:]))
            cargo_kg = _loaded_kg(day, visits[place:])
        if cargo_kg < 1e-9:  # rounding must not leave a ghost in an empty trailer
            cargo_kg = 0.0
        legs.append(leg)
    return legs


def driven_legs(day: Day, truck: Truck, visits: Sequence[Visit]) -> list[Leg]:
    """Like `legs_of`, but a leg with no road takes nothing, so that the rest can be judged."""
    return [
        leg._replace(km=0.0, minutes=0.0, kwh=0.0) if math.isinf(leg.km) else leg
        for leg in legs_of(day, truck, visits)
    ]


def trip_deliveries(day: Day, visits: Iterable[Visit]) -> list[int]:
    """The deliveries among these visits up to the first reload, which are loaded together."""
    deliveries = []
    for visit in visits:
        if isinstance(visit, Reload):
            break
        if not visit.charger and day.sites[visit.site].kind is Kind.DELIVERY:
            deliveries.append(visit.site)
    return deliveries


def release_min(day: Day, visits: Iterable[Visit]) -> float:
    """When the goods are ready for the trip that these visits begin with."""
    return max((day.sites[i].release_min for i in trip_deliveries(day, visits)), default=-math.inf)


def _loaded_kg(day: Day, visits: Iterable[Visit]) -> float:
    return sum((day.sites[i].weight_kg for i in trip_deliveries(day, visits)), 0.0)


def cargo_change_kg(day: Day, visit: Visit) -> float:
    """What serving an order adds to the cargo; 0 for any other visit."""
    site = day.sites[visit.site]
    if visit.charger or not site.is_order:
        return 0.0
    return site.weight_kg if site.kind is Kind.PICKUP else -site.weight_kg


def can_charge(day: Day, visit: Visit) -> bool:
    """Whether the rules let a truck take energy during this visit."""
    site = day.sites[visit.site]
    return site.charger_kw > 0 and (
        visit.charger or isinstance(visit, Reload) or (day.charging.while_serving and site.is_order)
    )


def charge_limit_min(day: Day, visit: Visit) -> float:
    """The longest that a truck may charge during this visit."""
    if isinstance(visit, Reload):
        return math.inf
    return day.charging.max_minutes if visit.charger else day.sites[visit.site].service_min


def stay_min(leg: Leg, charge_min: float) -> float:
    """The time from the start of a leg's visit until the truck could leave."""
    if isinstance(leg.to, Reload):
        return max(leg.fixed_min, charge_min)
    return leg.fixed_min + (charge_min if leg.to.charger else 0.0)
