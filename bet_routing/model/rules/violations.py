"""Name every rule that a driven route, or the fleet's routes together, break."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from bet_routing.model.plan import Route, Rule, Stop, Violation, Visit
from bet_routing.model.problem.charger import Charger
from bet_routing.model.problem.day import Day, Kind
from bet_routing.model.scheduling.amounts import can_charge, charge_limit_min
from bet_routing.model.units import TOLERANCE

Finding = tuple[Stop, Rule, str]


def route_violations(day: Day, route: Route) -> list[Violation]:
    """What one route breaks by itself."""
    return [
        Violation(route.truck, stop.id, rule, message)
        for check in (_roads, _times, _payload, _sequence, _battery, _charges)
        for stop, rule, message in check(day, route)
    ]


def fleet_violations(day: Day, routes: Sequence[Route]) -> Iterator[Violation]:
    """What the routes break together."""
    served_by: dict[int, str] = {}
    for route in routes:
        for stop in route.stops:
            if stop.kind in (Kind.DELIVERY, Kind.PICKUP):
                if stop.site in served_by:
                    message = f"{stop.id} is already served by truck {served_by[stop.site]}."
                    yield Violation(route.truck, stop.id, Rule.SERVED_TWICE, message)
                served_by.setdefault(stop.site, route.truck)
    used = Counter(route.truck_type for route in routes)
    for truck_type, truck in enumerate(day.trucks):
        if truck.count is None:
            continue
        uses = f"The plan uses {used[truck_type]} trucks of type {truck.name}"
        if used[truck_type] > truck.count:
            yield Violation(None, None, Rule.TRUCK_COUNT, f"{uses}; there are {truck.count}.")
        elif used[truck_type] < truck.count and day.rules.use_all_trucks:
            message = f"{uses}; use_all_trucks asks for all {truck.count}."
            yield Violation(None, None, Rule.TRUCK_COUNT, message)


def _roads(day: Day, route: Route) -> Iterator[Finding]:
    for before, stop in pairwise(route.stops):
        if math.isinf(day.leg(before.site, stop.site)[0]):
            message = f"No road leads from {before.id} to {stop.id}; the totals lack this leg."
            yield stop, Rule.NO_ROAD, message


def _times(day: Day, route: Route) -> Iterator[Finding]:
    def past(time_min: float, limit_min: float) -> str:
        late_min = time_min - limit_min
        amount = f"{late_min:.0f} min" if late_min >= 1 else "under a minute"
        return f"at {day.clock(time_min)}, {amount} after"

    for stop in route.stops[1:-1]:
        _, latest_min, _ = day.sites[stop.site].terms(stop.kind is Kind.CHARGER)
        if stop.start_min > latest_min + TOLERANCE:
            when = f"{past(stop.start_min, latest_min)} its window closes"
            yield stop, Rule.LATE, f"Reaches {stop.id} {when} at {day.clock(latest_min)}."
    home = route.stops[-1]
    if home.arrival_min > day.shift_end_min + TOLERANCE:
        when = f"{past(home.arrival_min, day.shift_end_min)} the shift ends"
        yield home, Rule.SHIFT, f"Returns {when} at {day.clock(day.shift_end_min)}."


def _payload(day: Day, route: Route) -> Iterator[Finding]:
    """One finding for each stretch driven overloaded, at its heaviest."""
    payload_kg, weight = day.trucks[route.truck_type].payload_kg, day.units.weight
    for over, stops in groupby(route.stops[:-1], lambda s: s.cargo_kg > payload_kg + TOLERANCE):
        if over:
            stop = max(stops, key=lambda s: s.cargo_kg)
            carried = f"Leaves {stop.id} carrying {weight(stop.cargo_kg)}"
            yield stop, Rule.PAYLOAD, f"{carried}; the payload is {weight(payload_kg)}."


def _sequence(day: Day, route: Route) -> Iterator[Finding]:
    pickup, delivers = None, False
    for stop in route.stops[1:-1]:
        if stop.kind is Kind.PICKUP:
            pickup = pickup or stop
        elif stop.kind is Kind.DELIVERY:
            delivers = True
            if pickup:
                message = f"Delivers {stop.id} after the pickup at {pickup.id}."
                yield stop, Rule.DELIVERY_AFTER_PICKUP, message
        elif stop.kind is Kind.DEPOT:
            yield stop, Rule.NOT_AN_ORDER, "Returns to the depot mid-route; a truck makes one trip."
    if pickup and not delivers and not day.rules.pickup_only_routes:
        yield pickup, Rule.PICKUP_ONLY, "Makes no delivery, and pickup_only_routes is false."


def _battery(day: Day, route: Route) -> Iterator[Finding]:
    """One finding for each stretch driven under the reserve, where it begins."""
    reserve_kwh = day.trucks[route.truck_type].reserve_kwh
    floor = f"its reserve of {reserve_kwh:.1f} kWh" if reserve_kwh else "empty"
    for under, stops in groupby(route.stops[1:], lambda s: s.battery_kwh < reserve_kwh - TOLERANCE):
        if under:
            stretch = list(stops)
            short_kwh = reserve_kwh - min(stop.battery_kwh for stop in stretch)
            falls = f"The battery falls below {floor} before {stretch[0].id}"
            yield stretch[0], Rule.BATTERY, f"{falls}, and is up to {short_kwh:.1f} kWh short."


def _charges(day: Day, route: Route) -> Iterator[Finding]:
    stops = [stop for stop in route.stops if stop.kind is Kind.CHARGER]
    if (limit := day.charging.max_stops) is not None and len(stops) > limit:
        message = f"Makes {len(stops)} charging stops; max_stops is {limit}."
        yield stops[limit], Rule.CHARGE_STOPS, message
    for stop in route.stops:
        if stop.kind is Kind.CHARGER or stop.charge_kwh:
            yield from _charge(day, route, stop)


def _charge(day: Day, route: Route, stop: Stop) -> Iterator[Finding]:
    visit = Visit(stop.site, stop.kind is Kind.CHARGER)
    if not can_charge(day, visit):
        has_charger = day.sites[stop.site].charger_kw > 0
        why = "while_serving is false" if has_charger else "it has no charger"
        yield stop, Rule.NO_CHARGER, f"Cannot charge at {stop.id}: {why}."
        return
    limit_min = charge_limit_min(day, visit)
    if stop.charge_min > limit_min + TOLERANCE:
        message = f"Charges at {stop.id} for {stop.charge_min:.1f} min; the limit is {limit_min:g}."
        yield stop, Rule.CHARGE_TIME, message
    top_kwh = Charger.at(day, day.trucks[route.truck_type], stop.site).top_kwh
    level_kwh = stop.battery_kwh + stop.charge_kwh
    if stop.charge_kwh > TOLERANCE and level_kwh > top_kwh + TOLERANCE:
        message = f"Charges at {stop.id} to {level_kwh:.1f} kWh; the limit is {top_kwh:.1f}."
        yield stop, Rule.CHARGE_LEVEL, message
    if stop.charge_kwh < -TOLERANCE:
        yield stop, Rule.CHARGE_LEVEL, f"The charge at {stop.id} is negative."
