"""Whether a fixed sequence of visits can be charged, as a program that shares no project logic."""

import math
from itertools import pairwise

from ortools.linear_solver import pywraplp

from bet_routing.model import Kind, Visit


def legs_kwh(day, truck, visits):
    """(visit, minutes, kWh) of each leg, for trucks with a typed consumption."""
    served = [day.sites[v.site] for v in visits if not v.charger]
    cargo_kg = sum(site.weight_kg for site in served if site.kind is Kind.DELIVERY)
    for before, visit in pairwise([Visit(0), *visits, Visit(0)]):
        km, minutes = day.leg(before.site, visit.site)
        use = truck.consumption
        kwh = km * (use.kwh_per_km + use.kwh_per_km_per_tonne * cargo_kg / 1000)
        yield visit, minutes, kwh + truck.auxiliary_kw * minutes / 60
        site = day.sites[visit.site]
        if not visit.charger:
            cargo_kg += site.weight_kg if site.kind is Kind.PICKUP else -site.weight_kg


def is_feasible(day, visits):
    """An LP over times and levels. A curve adds one binary for each bend."""
    truck, rules = day.trucks[0], day.charging
    lp = pywraplp.Solver.CreateSolver("SCIP" if truck.charge_curve else "GLOP")
    time_min, level_kwh = day.shift_start_min, truck.start_soc * truck.battery_kwh
    for visit, minutes, kwh in legs_kwh(day, truck, visits):
        site = day.sites[visit.site]
        has_terms = not visit.charger or site.kind is Kind.CHARGER
        start = lp.NumVar(
            *((site.earliest_min, site.latest_min) if has_terms else (0, math.inf)), ""
        )
        arrival = lp.NumVar(truck.reserve_soc * truck.battery_kwh, math.inf, "")
        lp.Add(start >= time_min + minutes)
        # Energy may be thrown away, so a truck above max_soc needs no case of its own...
        lp.Add(arrival <= level_kwh - kwh)
        time_min = start + (site.service_min if has_terms else 0)
        fullest_kwh, level_kwh = _fullest_kwh(level_kwh) - kwh, lp.NumVar(0, math.inf, "")
        if site.charger_kw and (visit.charger or rules.while_serving):
            top_kwh = max(rules.max_soc * truck.battery_kwh, 0)
            took_min = _clock(lp, truck, site, level_kwh) - _clock(lp, truck, site, arrival)
            lp.Add(level_kwh >= arrival)
            lp.Add(took_min <= (rules.max_minutes if visit.charger else site.service_min))
            time_min += took_min if visit.charger else 0
            # ...as it can be that full only on what it left the depot with.
            lp.Add(level_kwh <= max(top_kwh, fullest_kwh))
        else:
            lp.Add(level_kwh == arrival)
        level_kwh.uncharged_kwh = fullest_kwh
    return lp.Solve() == lp.OPTIMAL


def _fullest_kwh(level_kwh):
    return getattr(level_kwh, "uncharged_kwh", level_kwh)


def _clock(lp, truck, site, level_kwh):
    """The minutes from empty to a level, with the steps forced to fill from the bottom."""
    curve = truck.charge_curve or [(1.0, math.inf)]
    edges = [0, *(soc * truck.battery_kwh for soc, _ in curve)]
    widths = [high - low for low, high in pairwise(edges)]
    parts = [lp.NumVar(0, width, "") for width in widths]
    lp.Add(sum(parts) == level_kwh)
    for i in range(len(parts) - 1):
        is_full = lp.BoolVar("")
        lp.Add(parts[i] >= widths[i] * is_full)
        lp.Add(parts[i + 1] <= widths[i + 1] * is_full)
    return sum(p * 60 / min(kw, site.charger_kw) for p, (_, kw) in zip(parts, curve, strict=True))
