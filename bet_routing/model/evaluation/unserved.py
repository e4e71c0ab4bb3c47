"""Why an order is in no route, and what would help."""

import math
from collections.abc import Collection

from bet_routing.model.evaluation.own_trips import OwnTrips
from bet_routing.model.legs import legs_of
from bet_routing.model.plan import Reason, Unserved, Visit
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.site import DEPOT, Kind
from bet_routing.model.scheduling.short_cuts import is_in_time, own_trip_min
from bet_routing.model.units import TOLERANCE

Cause = tuple[Reason, str]


def explain(trips: OwnTrips, order: int, idle_types: Collection[int]) -> Unserved:
    """Judge an order by a trip of its own, given the truck types that still have a truck idle."""
    day, strong = trips.day, trips.strong_types(order)
    idle_first = sorted(strong, key=lambda truck_type: truck_type not in idle_types)
    able = next((t for t in idle_first if trips.trip(t, order).itinerary), None)
    if not strong:
        cause = _overweight(day, order)
    elif able is not None:
        cause = _by_fleet(day, order, able, idle_types)
    else:
        cause = _no_road(day, order) or _window(trips, order) or _out_of_range(trips, order)
    return Unserved(day.sites[order].id, *cause)


def _overweight(day: Day, order: int) -> Cause:
    weight = day.units.weight
    return Reason.OVERWEIGHT, (
        f"It weighs {weight(day.sites[order].weight_kg)} and the largest payload is "
        f"{weight(max(t.payload_kg for t in day.trucks))}. Split it, or add a larger truck."
    )


def _no_road(day: Day, order: int) -> Cause | None:
    for way, ends in (
        ("from the depot to it", (DEPOT, order)),
        ("from it to the depot", (order, DEPOT)),
    ):
        if math.isinf(day.leg(*ends)[0]):
            return Reason.NO_ROAD, (
                f"No road leads {way}. Check its coordinates, or fill its cells in the matrices."
            )
    return None


def _window(trips: OwnTrips, order: int) -> Cause | None:
    day, site = trips.day, trips.day.sites[order]
    if is_in_time(day, order, *own_trip_min(day, order)):
        return None
    start_min, back_min = trips.short_cuts.quickest_trip_min(order)
    if is_in_time(day, order, start_min, back_min):
        return Reason.WINDOW, (
            "A truck that drives straight there and back is too late. The way by other stops is "
            "quick enough, but no route was found that can take it. Widen the window or the shift."
        )
    if start_min > site.latest_min + TOLERANCE:
        return Reason.WINDOW, (
            f"Its window closes at {day.clock(site.latest_min)} and no truck can be there before "
            f"{day.clock(start_min)}. Widen the window, or start the shift earlier."
        )
    return Reason.WINDOW, (
        f"A truck would be back at {day.clock(back_min)} at the earliest, and the shift ends "
        f"at {day.clock(day.shift_end_min)}. Serve it earlier, or lengthen the shift."
    )


def _by_fleet(day: Day, order: int, able: int, idle_types: Collection[int]) -> Cause:
    name = day.trucks[able].name
    if able not in idle_types:
        return Reason.NO_TRUCK, (
            f"No truck is left that can take it. Add a truck of type {name}, "
            "or raise its priority over another order's."
        )
    if day.sites[order].kind is Kind.PICKUP and not day.rules.pickup_only_routes:
        return Reason.PICKUP_ONLY, (
            "It follows no delivery in this plan, and routes of pickups alone are forbidden. "
            "Set pickup_only_routes = true."
        )
    return Reason.LEFT_OUT, f"It is in no route, though an idle truck of type {name} could take it."


def _out_of_range(trips: OwnTrips, order: int) -> Cause:
    day, strong = trips.day, trips.strong_types(order)
    needed_kwh, usable_kwh = min(
        (
            (sum(leg.kwh for leg in legs_of(day, t, [Visit(order)])), t.start_kwh - t.reserve_kwh)
            for t in (day.trucks[truck_type] for truck_type in strong)
        ),
        key=lambda pair: pair[0] - pair[1],
    )
    if day.chargers:
        charging = "no charging that the rules and its window allow makes up the rest"
        if any(trips.trip(truck_type, order).gave_up for truck_type in strong):
            charging = "no way to charge the rest was found in the time allowed"
        remedy = "a nearer or faster charger, or looser limits under [charging]"
    else:
        charging, remedy = "there is no charger", "or a charger on the way"
    return Reason.RANGE, (
        f"There and back takes {needed_kwh:.1f} kWh, a truck leaves with {usable_kwh:.1f} kWh to "
        f"use, and {charging}. It needs a larger or fuller battery, {remedy}."
    )
