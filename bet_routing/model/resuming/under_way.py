"""One truck's past, put in the terms of a day: a type, a stand-in depot and a marker."""

import math
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise, takewhile

from bet_routing.model.past import TruckPast
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.fleet import Truck
from bet_routing.model.problem.site import Kind, Site
from bet_routing.model.problem.so_far import UnderWay


def resume_min(past: TruckPast, now_min: float) -> float:
    """When the past of a truck that has left ends."""
    last = past.stops[-1]
    free_min = max(last.arrival_min, now_min) if past.is_between_trips else last.departure_min
    return max([free_min, *(pause.end_min for pause in past.breaks)])


def is_home(day: Day, past: TruckPast, now_min: float) -> bool:
    """Whether a truck is back for the day, unless it is sent out again."""
    end = day.shift_of(day.trucks[past.truck_type]).end
    return (
        past.is_between_trips and past.stops[-1].site == end and past.stops[-1].start_min < now_min
    )


def pickups_aboard(past: TruckPast) -> list[str]:
    """The ids of what a truck has picked up since it was last at a depot."""
    trip = takewhile(lambda stop: stop.kind is not Kind.DEPOT, reversed(past.stops))
    return [stop.id for stop in trip if stop.kind is Kind.PICKUP][::-1]


def is_held_back(past: TruckPast) -> bool:
    """Whether a truck that has not left differs from its type, by its battery or its time."""
    return past.ready_min is not None or past.start_kwh is not None


def waiting_type(truck: Truck, now_min: float, day: Day) -> Truck:
    """A type whose trucks have not left, and cannot leave before now."""
    _, _, start_min, end_min = day.shift_of(truck)
    if now_min > end_min:
        return replace(truck, shift=(end_min, end_min), count=0)
    return replace(truck, shift=(max(start_min, now_min), end_min))


def own_type(day: Day, past: TruckPast, name: str, now_min: float) -> Truck:
    """A type for this truck alone. If it has left, its stand-in has the type's name as its id."""
    truck = day.trucks[past.truck_type]
    own = replace(truck, name=name, count=1, plates=(past.truck,))
    if not past.stops:
        own = _with_level(own, truck.start_kwh if past.start_kwh is None else past.start_kwh)
        return waiting_type(
            own, now_min if past.ready_min is None else max(now_min, past.ready_min), day
        )
    shift, start_min = day.shift_of(truck), resume_min(past, now_min)
    end_min = min(shift.end_min, past.stops[0].departure_min + truck.max_duty_min)
    reloads = sum(stop.kind is Kind.DEPOT for stop in past.done)
    return replace(
        _with_level(own, past.level_kwh),
        start=name,
        end=day.sites[shift.end].id,
        shift=(start_min, max(start_min, end_min)),
        max_duty_min=math.inf,
        max_trips=None if truck.max_trips is None else max(1, truck.max_trips - reloads),
    )


def _with_level(truck: Truck, level_kwh: float) -> Truck:
    if math.isinf(truck.battery_kwh):
        return truck
    return replace(truck, start_soc=min(1.0, max(0.0, level_kwh / truck.battery_kwh)))


def stand_in(day: Day, past: TruckPast, name: str, now_min: float) -> Site:
    """The depot that a truck leaves when and where its past ends."""
    time_min, height_m = resume_min(past, now_min), day.sites[past.stops[-1].site].elevation_m
    return Site(name, Kind.DEPOT, earliest_min=time_min, latest_min=time_min, elevation_m=height_m)


def marker(past: TruckPast, depot: Site, delivered: Collection[str], priority: int) -> Site:
    """The pickup that stands for all that is aboard, but for the deliveries still to be made."""
    # The figures of a depot's stop may be those of the trip that was to leave it.
    last = past.stops[-2 if past.is_between_trips else -1]
    leaving = [cargo for cargo in past.aboard if cargo.id in delivered]
    return Site(
        f"{depot.id}'s cargo",
        Kind.PICKUP,
        weight_kg=_left(last.cargo_kg, [cargo.weight_kg for cargo in leaving]),
        loads=tuple(
            (name, _left(amount, [dict(cargo.loads).get(name, 0.0) for cargo in leaving]))
            for name, amount in last.loads
        ),
        priority=priority,
        only_truck=(depot.id,),
        only_depot=past.unloads_at,
        elevation_m=depot.elevation_m,
    )


def _left(amount: float, taken: list[float]) -> float:
    return max(0.0, round(amount - sum(taken), 9))


def state_of(past: TruckPast, marker_site: int) -> UnderWay:
    """What the rules have to remember of a truck's past."""
    return UnderWay(
        marker=marker_site,
        charging_stops=sum(stop.kind is Kind.CHARGER for stop in past.stops),
        is_between_trips=past.is_between_trips,
        left_min=past.stops[0].departure_min,
        legs=tuple((a.departure_min, b.arrival_min, b.leg_min) for a, b in pairwise(past.stops)),
        breaks=past.breaks,
    )
