"""Follows a schedule, and works out the times, cargo, battery and charging at every stop."""

from bet_routing.model.legs import Leg, can_charge, cargo_change_kg, driven_legs
from bet_routing.model.plan import Call, Route, Schedule, Stop
from bet_routing.model.problem.charger import Charger
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.fleet import Truck
from bet_routing.model.problem.site import DEPOT, Kind


def drive(day: Day, schedule: Schedule) -> Route:
    """The route as it would go, whatever it breaks."""
    truck = day.trucks[schedule.truck_type]
    legs = driven_legs(day, truck, [call.visit for call in schedule.calls[:-1]])
    stops = [
        Stop(
            site=DEPOT,
            id=day.sites[DEPOT].id,
            kind=Kind.DEPOT,
            arrival_min=schedule.departure_min,
            start_min=schedule.departure_min,
            departure_min=schedule.departure_min,
            cargo_kg=legs[0].cargo_kg,
            battery_kwh=truck.start_kwh,
        )
    ]
    for leg, call in zip(legs, schedule.calls, strict=True):
        stops.append(_next_stop(day, truck, stops[-1], leg, call))
    return Route(schedule.truck, schedule.truck_type, tuple(stops))


def _next_stop(day: Day, truck: Truck, before: Stop, leg: Leg, call: Call) -> Stop:
    visit, site, amount_kwh = leg.to, day.sites[leg.to.site], call.charge_kwh
    _, _, fixed_min = site.terms(visit.charger)
    arrival_min = before.departure_min + leg.minutes
    start_min = max(arrival_min, call.not_before_min)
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
