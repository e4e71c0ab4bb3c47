"""What a driver needs: how to load, where to be when, and how to charge."""

import math
from collections.abc import Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from bet_routing.model import Day, Kind, Plan, Route, Site, Stop, Violation
from bet_routing.report.findings import orders_served, worst_first
from bet_routing.report.navigation import Directions, destination, directions
from bet_routing.report.wording import Wording, counted, named, ordinal

MOST_VIOLATIONS = 5  # the rest are marked at their stops
SAME_PLACE_KM = 0.1  # a matrix may give a short way between two orders at one address


class StopLine(NamedTuple):
    """An order, a charge or an end of the route, in words. Whatever does not apply is empty."""

    mark: str  # the number of its stop; the ends of a route have none
    action: str
    site: Site
    arrive: str
    wait: str
    leave: str
    window: str
    weight: str
    battery: str
    charge: str
    broken: bool


class Halt(NamedTuple):
    """One stop as the driver counts them: all that is done in a row at one place."""

    lines: list[StopLine]
    directions: Directions | None


class Sheet(NamedTuple):
    """One truck's page."""

    truck: str
    summary: str
    loading: list[tuple[str, str, str]]  # turn, id and weight
    load: str
    lines: list[StopLine]
    violations: list[Violation]

    @property
    def halts(self) -> list[Halt]:
        """The lines by stop. The driver needs no directions to where the route starts."""
        first, *others = self.lines
        groups = (list(lines) for _, lines in groupby(others, key=lambda line: line.mark))
        return [Halt([first], None), *(Halt(lines, directions(lines[0].site)) for lines in groups)]

    @property
    def warnings(self) -> list[str]:
        """The worst of the violations."""
        messages = [violation.message for violation in self.violations[:MOST_VIOLATIONS]]
        more = len(self.violations) - len(messages)
        return [*messages, f"And {more} more, at the marked stops."] if more else messages


def driver_sheets(words: Wording, plan: Plan) -> list[Sheet]:
    """A sheet for each route."""
    violations = worst_first(plan)
    return [
        _sheet(words, route, [found for found in violations if found.truck == route.truck])
        for route in plan.routes
    ]


def _sheet(words: Wording, route: Route, violations: list[Violation]) -> Sheet:
    day = words.day
    summary = [counted(orders_served(route), "order")]
    if day.benchmark:
        summary.append(f"cost {words.energy(route.energy_kwh)}")
    else:
        summary += [words.distance(route.distance_km), words.energy(route.energy_kwh, 1)]
    if len(day.trucks) > 1:
        summary.append(f"type {day.trucks[route.truck_type].name}")
    loading = [
        (ordinal(turn), order, words.weight(day.sites[day.index_of[order]].weight_kg))
        for turn, order in enumerate(route.loading_order, 1)
    ]
    broken = {violation.id for violation in violations}
    marks = _marks(day, route.stops)
    lines = [_line(words, route, i, marks[i], s.id in broken) for i, s in enumerate(route.stops)]
    load = words.weight(route.stops[0].cargo_kg)
    truck = named("Truck", route.truck)
    return Sheet(truck, " · ".join(summary), loading, load, lines, violations)


def _marks(day: Day, stops: Sequence[Stop]) -> list[str]:
    """Stops in a row at one place share a number."""
    between = stops[1:-1]
    moves = (not _same_place(day, before, stop) for before, stop in pairwise(between))
    numbers = accumulate(moves, initial=1) if between else ()
    return ["", *map(str, numbers), ""]


def _same_place(day: Day, before: Stop, stop: Stop) -> bool:
    here, there = (destination(day.sites[each.site]).casefold() for each in (before, stop))
    return here == there and stop.leg_km <= (SAME_PLACE_KM if here else 0.0)


def _line(words: Wording, route: Route, position: int, mark: str, broken: bool) -> StopLine:
    stop = route.stops[position]
    site = words.day.sites[stop.site]
    first, last = position == 0, position == len(route.stops) - 1
    actions = {Kind.DELIVERY: "Deliver", Kind.PICKUP: "Pick up", Kind.CHARGER: "Charge"}
    waits = words.time(stop.start_min) != words.time(stop.arrival_min)
    return StopLine(
        mark=mark,
        action="Leave" if first else actions.get(stop.kind, "Return"),
        site=site,
        arrive="" if first else words.time(stop.arrival_min),
        wait=words.time(stop.start_min) if waits else "",
        leave="" if last else words.time(stop.departure_min),
        window="" if first else _window(words, stop),
        weight=words.weight(site.weight_kg) if stop.kind in (Kind.DELIVERY, Kind.PICKUP) else "",
        battery=words.battery(route, stop.battery_kwh),
        charge=_charge(words, route, stop),
        broken=broken and not first,
    )


def _window(words: Wording, stop: Stop) -> str:
    earliest_min, latest_min, _ = words.day.sites[stop.site].terms(stop.kind is Kind.CHARGER)
    opens = math.isfinite(earliest_min) and stop.kind is not Kind.DEPOT
    if opens and math.isfinite(latest_min):
        return f"{words.time(earliest_min)}\N{EN DASH}{words.time(latest_min)}"
    if math.isfinite(latest_min):
        return f"by {words.time(latest_min)}"
    return f"from {words.time(earliest_min)}" if opens else "any time"


def _charge(words: Wording, route: Route, stop: Stop) -> str:
    """Every figure is rounded up: a plan takes just what it needs, so less would strand it."""
    if not stop.charge_kwh:
        return "No charge is needed here" if stop.kind is Kind.CHARGER else ""
    pct = words.battery_pct(route, stop.battery_kwh + stop.charge_kwh)
    level = "" if pct is None else f" to {math.ceil(pct - 1e-6)}%"
    when = "Charge" if stop.kind is Kind.CHARGER else "While serving, charge"
    amount = f"+{words.energy(math.ceil(10 * stop.charge_kwh - 1e-6) / 10, 1)}"
    if not words.day.benchmark:
        amount += f" on the {words.day.sites[stop.site].charger_kw:g} kW charger"
    return f"{when}{level}: {words.duration(stop.charge_min)}, {amount}"
