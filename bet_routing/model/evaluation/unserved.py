"""Why an order is in no route, and what would help."""

import math
from collections.abc import Collection

from bet_routing.model.legs import legs_of
from bet_routing.model.plan import Reason, Unserved, Visit
from bet_routing.model.problem.day import DEPOT, Day, Kind
from bet_routing.model.scheduling.placement import place_chargers
from bet_routing.model.units import TOLERANCE

Cause = tuple[Reason, str]


def explain(day: Day, order: int, idle_types: Collection[int]) -> Unserved:
    """Judge an order by a trip of its own, given the truck types that still have a truck idle."""
    site = day.sites[order]
    strong = [
        truck_type
        for truck_type, truck in enumerate(day.trucks)
        if site.weight_kg <= truck.payload_kg + TOLERANCE
    ]
    cause = (
        (None if strong else _overweight(day, order))
        or _no_road(day, order)
        or _window(day, order)
        or _by_fleet(day, order, strong, idle_types)
    )
    return Unserved(site.id, *cause)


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


def _window(day: Day, order: int) -> Cause | None:
    site = day.sites[order]
    start_min = max(day.shift_start_min + day.leg(DEPOT, order)[1], site.earliest_min)
    if start_min > site.latest_min + TOLERANCE:
        return Reason.WINDOW, (
            f"Its window closes at {day.clock(site.latest_min)} and no truck can be there before "
            f"{day.clock(start_min)}. Widen the window, or start the shift earlier."
        )
    back_min = start_min + site.service_min + day.leg(order, DEPOT)[1]
    if back_min > day.shift_end_min + TOLERANCE:
        return Reason.WINDOW, (
            f"A truck would be back at {day.clock(back_min)} at the earliest, and the shift ends "
            f"at {day.clock(day.shift_end_min)}. Serve it earlier, or lengthen the shift."
        )
    return None


def _by_fleet(day: Day, order: int, strong: list[int], idle_types: Collection[int]) -> Cause:
    idle_first = sorted(strong, key=lambda truck_type: truck_type not in idle_types)
    able = next((t for t in idle_first if place_chargers(day, t, [order])), None)
    if able is None:
        return _out_of_range(day, order, strong)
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


def _out_of_range(day: Day, order: int, strong: list[int]) -> Cause:
    needed_kwh, usable_kwh = min(
        (
            (sum(leg.kwh for leg in legs_of(day, t, [Visit(order)])), t.start_kwh - t.reserve_kwh)
            for t in (day.trucks[truck_type] for truck_type in strong)
        ),
        key=lambda pair: pair[0] - pair[1],
    )
    if day.chargers:
        charging = "no charging that the rules and its window allow makes up the rest"
        remedy = "a nearer or faster charger, or looser limits under [charging]"
    else:
        charging, remedy = "there is no charger", "or a charger on the way"
    return Reason.RANGE, (
        f"There and back takes {needed_kwh:.1f} kWh, a truck leaves with {usable_kwh:.1f} kWh to "
        f"use, and {charging}. It needs a larger or fuller battery, {remedy}."
    )
