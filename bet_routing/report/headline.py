"""The problems and figures at the top of the report."""

from typing import NamedTuple

from bet_routing.model import Plan, Result, saving
from bet_routing.model.units import TOLERANCE
from bet_routing.report import findings
from bet_routing.report.wording import Wording, counted, figure, named

NEARLY_EMPTY_PCT = 5.0


class Tile(NamedTuple):
    """One figure. `tone` is good, warn, bad or empty."""

    label: str
    value: str
    unit: str
    detail: str
    tone: str = ""


class Problem(NamedTuple):
    """A violation or an unserved order, with the truck or order concerned."""

    subject: str
    kind: str
    message: str


def problems(plan: Plan) -> list[Problem]:
    """Whatever would strand a truck, then other violations, then the orders left out."""
    found = [
        (named("Truck", v.truck) if v.truck else "Fleet", v.rule.value, v.message)
        for v in findings.worst_first(plan)
    ]
    found += [(named("Order", o.id), f"unserved: {o.reason}", o.message) for o in plan.unserved]
    return [Problem(subject, kind.replace("_", " "), message) for subject, kind, message in found]


def tiles(words: Wording, plan: Plan, result: Result | None, baseline: Plan | None) -> list[Tile]:
    """Energy, distance, trucks, the lowest battery and the saving, as far as they apply."""
    found = [
        _energy(words, plan, result),
        _distance(words, plan),
        _trucks(words, plan),
        _lowest_battery(words, plan),
        _saving(words, plan, baseline),
    ]
    return [tile for tile in found if tile]


def _energy(words: Wording, plan: Plan, result: Result | None) -> Tile:
    detail = ""
    gap = findings.gap_pct(plan, result) if result else None
    if result and result.proved_optimal:
        detail = "proved optimal"
    elif gap is not None and gap <= findings.WEAK_GAP_PCT:
        detail = f"at most {gap:.2f}% above optimal"
    elif plan.distance_km and not words.day.benchmark:
        rate = plan.energy_kwh / words.shown_distance(plan.distance_km)
        detail = f"{rate:.2f} kWh per {words.distance_unit}"
    return Tile(words.objective, figure(plan.energy_kwh, 2), words.energy_unit, detail)


def _distance(words: Wording, plan: Plan) -> Tile | None:
    if words.day.benchmark:
        return None
    distance = figure(words.shown_distance(plan.distance_km), 1)
    return Tile(
        "Distance", distance, words.distance_unit, f"{plan.driving_min / 60:,.1f} h driving"
    )


def _trucks(words: Wording, plan: Plan) -> Tile:
    counts = [truck.count for truck in words.day.trucks]
    fleet = "" if None in counts else f"of {sum(filter(None, counts)):,}"
    stops = counted(plan.charging_stops, "charging stop") if words.day.chargers else ""
    return Tile("Trucks", f"{plan.trucks:,}", fleet, stops)


def _lowest_battery(words: Wording, plan: Plan) -> Tile | None:
    lowest = findings.lowest_battery(words.day, plan)
    if lowest is None:
        return None
    route, stop = lowest
    truck = words.day.trucks[route.truck_type]
    tone = ""
    if stop.battery_kwh < truck.reserve_kwh - TOLERANCE:
        tone = "bad"
    elif 100 * stop.battery_kwh / truck.battery_kwh < NEARLY_EMPTY_PCT and not words.day.benchmark:
        tone = "warn"
    reserve = f"reserve {100 * truck.reserve_soc:g}%" if truck.reserve_soc else "no reserve set"
    detail = f"{lowest.where}; {reserve}"
    return Tile("Lowest battery", words.battery(route, stop.battery_kwh), "", detail, tone)


def _saving(words: Wording, plan: Plan, baseline: Plan | None) -> Tile | None:
    if baseline is None or not baseline.energy_kwh:
        return None
    saved_pct = saving(baseline, plan).energy_pct
    amount, direction = findings.change(saved_pct).split()
    detail = f"than its {words.energy(baseline.energy_kwh)}"
    tone = "good" if round(saved_pct, 1) > 0 and not plan.violations else ""
    if {order.id for order in plan.unserved} != {order.id for order in baseline.unserved}:
        detail, tone = f"{detail}, for other orders", "warn"
    return Tile("Against the baseline", amount, direction, detail, tone)
