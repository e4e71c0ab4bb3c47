"""What a driver needs: how to load, where to be when, and how to charge."""

import math
from typing import NamedTuple

from bet_routing.model import Kind, Plan, Route, Site, Stop, Violation
from bet_routing.report.findings import orders_served, worst_first
from bet_routing.report.wording import Wording, counted, named, ordinal

MOST_VIOLATIONS = 5  # the rest are marked at their stops


class StopLine(NamedTuple):
    """A stop in words. Whatever does not apply is empty."""

    mark: str  # its number; the depot has none
    action: str
    site: Site
    place: str
    arrive: str
    wait: str
    leave: str
    window: str
    weight: str
    battery: str
    charge: str
    broken: bool


class Sheet(NamedTuple):
    """One truck's page."""

    truck: str
    summary: str
    loading: list[tuple[str, str, str]]  # turn, id and weight
    load: str
    lines: list[StopLine]
    violations: list[Violation]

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
    lines = [_line(words, route, i, stop.id in broken) for i, stop in enumerate(route.stops)]
    load = words.weight(route.stops[0].cargo_kg)
    truck = named("Truck", route.truck)
    return Sheet(truck, " · ".join(summary), loading, load, lines, violations)


def _line(words: Wording, route: Route, position: int, broken: bool) -> StopLine:
    stop = route.stops[position]
    site = words.day.sites[stop.site]
    first, last = position == 0, position == len(route.stops) - 1
    actions = {Kind.DELIVERY: "Deliver", Kind.PICKUP: "Pick up", Kind.CHARGER: "Charge"}
    waits = words.time(stop.start_min) != words.time(stop.arrival_min)
    return StopLine(
        mark="" if first or last else str(position),
        action="Leave" if first else actions.get(stop.kind, "Return"),
        site=site,
        place=", ".join(filter(None, (site.name, site.address))),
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
