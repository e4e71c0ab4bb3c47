"""Synthetic days and plans small enough to check with a pencil."""

import json
import math
import re
from dataclasses import replace

from bet_routing.model import Kind, OperatorUse, Progress, Result, Site, evaluate
from tests.days import charger, delivery, itinerary, line_day, pickup, truck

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
