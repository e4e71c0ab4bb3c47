"""Drive one itinerary: times, cargo, battery and charging at every stop."""

import math

from bet_routing.model.plan import Itinerary, Route, Stop
from bet_routing.model.problem.charger import Charger
from bet_routing.model.problem.day import DEPOT, Day, Kind
from bet_routing.model.problem.fleet import Truck
from bet_routing.model.scheduling.amounts import can_charge, choose_amounts
from bet_routing.model.scheduling.legs import Leg, cargo_change_kg, legs_of


def drive(day: Day, itinerary: Itinerary) -> Route:
    """The route as it would go, whatever it breaks. A leg with no road adds nothing to it."""
    truck = day.trucks[itinerary.truck_type]
    legs = [
        leg._replace(km=0.0, minutes=0.0, kwh=0.0) if math.isinf(leg.km) else leg
        for leg in legs_of(day, truck, itinerary.visits)
    ]
    stops = [
        Stop(
            site=DEPOT,
            id=day.sites[DEPOT].id,
            kind=Kind.DEPOT,
            arrival_min=day.shift_start_min,
            start_min=day.shift_start_min,
            departure_min=day.shift_start_min,
            cargo_kg=legs[0].cargo_kg,
            battery_kwh=truck.start_kwh,
        )
    ]
    for leg, amount_kwh in zip(legs, choose_amounts(day, truck, legs), strict=True):
        stops.append(_next_stop(day, truck, stops[-1], leg, amount_kwh))
    return Route(itinerary.truck or truck.name, itinerary.truck_type, tuple(stops))


def _next_stop(day: Day, truck: Truck, before: Stop, leg: Leg, amount_kwh: float) -> Stop:
    visit, site = leg.to, day.sites[leg.to.site]
    earliest_min, _, fixed_min = site.terms(visit.charger)
    arrival_min = before.departure_min + leg.minutes
    start_min = max(arrival_min, earliest_min)
    battery_kwh = before.battery_kwh + before.charge_kwh - leg.kwh
    charge_min = 0.0
    if amount_kwh and can_charge(day, visit):
        charger = Charger.at(day, truck, visit.site)
        charge_min = charger.minutes(battery_kwh, battery_kwh + amount_kwh)
    cargo_kg = leg.cargo_kg + cargo_change_kg(day, visit)
    return Stop(
        site=visit.site,
        id=site.id,
        kind=Kind.CHARGER if visit.charger else site.kind,
        arrival_min=arrival_min,
        start_min=start_min,
        departure_min=start_min + fixed_min + (charge_min if visit.charger else 0.0),
        cargo_kg=cargo_kg if cargo_kg > 1e-9 else 0.0,
        battery_kwh=battery_kwh,
        charge_kwh=amount_kwh,
        charge_min=charge_min,
        leg_km=leg.km,
        leg_min=leg.minutes,
        leg_kwh=leg.kwh,
    )
