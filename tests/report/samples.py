"""Synthetic days and plans small enough to check with a pencil."""

import json
import math
import re
from dataclasses import replace

from bet_routing.model import (
    Break,
    Charging,
    Drivers,
    Kind,
    OperatorUse,
    Plan,
    Progress,
    Result,
    Rules,
    Site,
    Visit,
    evaluate,
)
from bet_routing.model.plan import Call, Schedule
from bet_routing.model.verification.drive import drive
from bet_routing.model.verification.verifier import plan_violations
from bet_routing.report.page import report_html
from tests.days import charger, delivery, depot, itinerary, line_day, pickup, truck

HOSTILE = (
    "</script><script>window.hit=1</script>",
    "<img src=x onerror='window.hit=1'><!--",
    "<a href='https://example.invalid'>x</a>",
    "%{x}&amp;{{7*7}}[/red]\x1b[2J",
)
OPERATORS = (
    OperatorUse("shaw", "removal", 70, ((0, 1.0), (100, 4.25))),
    OperatorUse("greedy", "insertion", 100, ((0, 1.0), (100, 3.0))),
)


def road_day(**fields):
    """At 1 kWh and 1 min a km, `A B *C P` is 140 km and takes 40 kWh at C, and `D` is 10 km."""
    placed = [
        (10, delivery("A", 1000, service_min=10, earliest_min=30, latest_min=60)),
        (30, delivery("B", 2000, service_min=10)),
        (60, charger("C")),
        (70, pickup("P", 500, service_min=5)),
        (5, delivery("D", 100)),
    ]
    return line_day(placed, [truck(battery_kwh=125, start_soc=0.9, reserve_soc=0.1)], **fields)


def plan_of(day, *routes):
    return evaluate(day, [itinerary(day, route) for route in routes or ("A B *C P", "D")])


def on_globe(day, without=()):
    """The same day with coordinates, which play no part in its distances."""
    sites = [
        site if site.id in without else replace(site, lat=34 + 0.1 * (i % 3), lon=-117 + 0.1 * i)
        for i, site in enumerate(day.sites)
    ]
    return replace(day, sites=tuple(sites))


def benchmark_day():
    """No battery, payload or end of shift."""
    return line_day(
        [(3, delivery("1", 10, xy=(3, 0))), (7, pickup("2", 5, xy=(7, 0)))],
        [truck(battery_kwh=math.inf, payload_kg=math.inf)],
        depot=Site("0", Kind.DEPOT, xy=(0, 0)),
        benchmark=True,
    )


def hostile_day_and_plan():
    """Markup in every text, on a plan with a late stop and an unserved order."""
    day = on_globe(road_day(cautions=HOSTILE[:2]), without={"B"})
    texts = {"name": HOSTILE[1], "address": HOSTILE[2], "phone": HOSTILE[0]}
    texts["notes"] = "\n".join(HOSTILE)
    sites = [replace(site, id=f"{HOSTILE[i % 4]}{i}", **texts) for i, site in enumerate(day.sites)]
    routes = [replace(itinerary(day, "B *C P A"), truck=HOSTILE[2])]
    trucks = (replace(day.trucks[0], name=HOSTILE[1]),)
    day = replace(day, sites=tuple(sites), trucks=trucks, name=HOSTILE[0], warnings=HOSTILE)
    return day, evaluate(day, routes)


def alns_result(plan, **fields):
    history = (Progress(0.0, 180.0, 0, 3), Progress(0.5, plan.energy_kwh, 0, 2))
    run = {"seconds": 2.0, "iterations": 100, "history": history, "operators": OPERATORS}
    return Result(plan=plan, solver="alns", seed=7, **run | fields)


def data_of(html):
    """What a page hands to its scripts."""
    return json.loads(re.search('type="application/json">(.*?)</script>', html)[1])


def sheet_texts(day, plan):
    sheets = re.findall("<article.*?</article>", report_html(day, plan), re.S)
    return [" ".join(re.sub("<.*?>", " ", sheet).split()) for sheet in sheets]


def two_depot_day(**rules):
    """Two depots 40 km apart, at 1 kWh and 1 min a km. See `two_depot_plan`."""
    windows = [(0, 10), (120, 200)]
    placed = [
        (10, delivery("A", 1000, service_min=10, loads={"pallets": 6}, skills=("tail lift",))),
        (20, pickup("P", 500, service_min=10, loads={"pallets": 2})),
        (30, delivery("B", 2000, service_min=10, loads={"pallets": 5}, release_min=130)),
        (25, delivery("C", 300, service_min=10, loads={"pallets": 2.5})),
        (40, depot("south", 0, 600)),
        (50, delivery("D", 100, service_min=10, loads={"pallets": 1}, windows=windows)),
    ]
    rigid = truck(
        name="rigid", count=1, plates=("AB-12",), battery_kwh=100, payload_kg=8000,
        capacity={"pallets": 8}, skills=("tail lift",), max_trips=2, reload_min=20,
        start_soc=0.7, cost_per_day=100, cost_per_km=0.5,
    )  # fmt: skip
    van = truck(name="van", count=1, start="south", shift=(60, 300), cost_per_hour=30)
    return line_day(
        placed,
        [rigid, van],
        depot=depot("north", charger_kw=60),
        charging=Charging(price_per_kwh=0.2),
        rules=Rules(**{"objective": "cost", "setup_min": 5} | rules),
    )


def two_depot_plan(day):
    """AB-12 drives 40 km, takes 30 kWh while it reloads, and drives 60 km. The van drives 20."""
    return evaluate(day, [itinerary(day, "A P north C B"), itinerary(day, "D", 1)])


def long_day():
    """At 1 kWh and 1 min a km, under the EU's rules, with one plug at C. See `long_plan`."""
    placed = [
        (150, charger("C", 160, plugs=1)),
        (200, delivery("A", service_min=20)),
        (160, delivery("B", service_min=20)),
        (140, delivery("D", service_min=20, earliest_min=200)),
    ]
    return line_day(
        placed,
        [truck(battery_kwh=300)],
        depot=depot("depot", 0, 720),
        drivers=Drivers(rules="eu"),
        charging=Charging(max_soc=1.0),
    )


def long_plan(day):
    """`one` rests on the plug, `two` queues for it and rests at the roadside, `three` in a wait."""

    def route(name, calls, *breaks):
        visits = itinerary(day, " ".join(calls)).visits
        calls = [
            Call(visit, start_min, visit.charge_kwh or 0.0, until_min)
            for visit, (start_min, until_min) in zip(visits, calls.values(), strict=True)
        ]
        home = Call(Visit(0), 0.0, 0.0)
        return drive(day, Schedule(name, 0, 0.0, (*calls, home), breaks))

    routes = (
        route("one", {"*C=100": (150, 195), "A": (0, 0)}, Break(150, 195)),
        route("two", {"*C=40": (195, 0), "B": (0, 0)}, Break(300, 345)),
        route("three", {"D": (200, 0)}, Break(145, 190)),
    )
    return Plan(routes, violations=tuple(plan_violations(day, routes)))
