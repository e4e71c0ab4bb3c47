"""Seeded synthetic routes that are long enough to need breaks."""

from dataclasses import replace

import numpy as np

from bet_routing.model import Charging, Consumption, CurveStep, Drivers, Rules, Truck
from bet_routing.model.legs import driven_legs
from tests.days import charger, day_of, delivery, depot, itinerary


def long_route(seed):
    """A day and an itinerary of 1 to 4 orders, with up to two charging stops and a reload.

    The windows lie near the times of a loose schedule, so that some force a wait and some a rush.
    """
    rng = np.random.default_rng([seed, 561])
    drivers = _drivers(rng)
    sites = [_order(rng, f"o{i}") for i in range(rng.integers(1, 5))]
    words = [site.id for site in sites]
    for i in range(rng.choice([0, 1, 1, 2])):
        sites.append(_charger(rng, f"c{i}"))
        words.insert(rng.integers(len(words) + 1), f"*c{i}")
    if len(words) > 1 and rng.random() < 0.25:
        words.insert(rng.integers(1, len(words)), "depot")
    xy = rng.uniform(0, 1, (len(sites) + 1, 2))
    home = depot("depot", 0, 1000, charger_kw=float(rng.choice([0, 150])))
    day = day_of(sites, np.linalg.norm(xy[:, None] - xy, axis=2), depot=home, drivers=drivers)
    way = itinerary(day, " ".join(words))
    driving_min = rng.uniform(420, 670) if drivers.rules == "us" else rng.uniform(200, 545)
    scale = driving_min / sum(leg.km for leg in driven_legs(day, day.trucks[0], way.visits))
    heights_m = rng.uniform(0, 2500, len(xy)) * (rng.random() < 0.25)
    day = replace(
        day,
        sites=[replace(s, elevation_m=h) for s, h in zip(day.sites, heights_m, strict=True)],
        distance_m=day.distance_m * scale,
        duration_s=day.duration_s * scale,
        trucks=[_truck(rng, driving_min, sum(visit.charger for visit in way.visits))],
        charging=Charging(
            max_stops=2, max_minutes=90, while_serving=rng.random() < 0.3, price_per_kwh=0.2
        ),
        rules=Rules(
            objective="cost",
            flexible_start=rng.random() < 0.8,
            setup_min=float(rng.choice([0, 0, 10])),
        ),
    )
    return _with_windows(rng, day, way), way


def _drivers(rng):
    rules = ("eu", "eu", "eu", "us", None)[rng.integers(5)]
    if rules and rng.random() < 0.5:
        return Drivers(rules=rules)
    opens_min, lunch_min = rng.uniform(180, 400), float(rng.choice([30, 30, 45, 60]))
    window = (opens_min, opens_min + lunch_min + rng.uniform(20, 130))
    return Drivers(rules=rules, lunch_min=lunch_min, lunch_window=window)


def _order(rng, name):
    return delivery(
        name,
        float(rng.integers(500, 3000)),
        service_min=float(rng.choice([10, 20, 35, 60, 90])),
        charger_kw=100.0 * (rng.random() < 0.2),
        release_min=rng.uniform(0, 200) if rng.random() < 0.1 else -np.inf,
    )


def _charger(rng, name):
    kw, price = float(rng.choice([100, 160, 350])), float(rng.choice([0.2, 0.2, 0.5]))
    return charger(name, kw, service_min=float(rng.choice([0, 5])), price_per_kwh=price)


def _truck(rng, km, stops):
    curve = (CurveStep(0.5, 300.0), CurveStep(1.0, 120.0))
    return Truck(
        consumption=Consumption(kwh_per_km=0.9, kwh_per_km_per_tonne=0.02, curb_kg=12_000),
        battery_kwh=km * (1.5, rng.uniform(0.7, 1.0), rng.uniform(0.55, 0.9))[stops],
        charge_curve=curve if rng.random() < 0.4 else (),
        max_duty_min=km + rng.uniform(150, 300) if rng.random() < 0.2 else np.inf,
        max_trips=2,
        reload_min=25,
        cost_per_hour=60,
    )


def _with_windows(rng, day, way):
    sites, time_min = list(day.sites), rng.uniform(0, 60)
    for leg in driven_legs(day, day.trucks[0], way.visits)[:-1]:
        time_min += leg.minutes * 1.1 + leg.setup_min + rng.uniform(0, 45)
        if sites[leg.to.site].is_order and rng.random() < 0.6:
            opens_min = time_min - rng.uniform(0, 30)
            windows = [(opens_min, opens_min + rng.uniform(10, 100))]
            windows += [(opens_min + 130, opens_min + 160)] * (rng.random() < 0.25)
            sites[leg.to.site] = replace(sites[leg.to.site], windows=windows)
        time_min += leg.fixed_min + 20 * leg.to.charger
    return replace(day, sites=sites)
