from dataclasses import replace

import pytest

from bet_routing.model import evaluate
from bet_routing.solvers import hybrid
from bet_routing.solvers.hybrid.tuning import Tuning
from bet_routing.solvers.run import Run
from tests.days import random_day, truck


def large_day(rules):
    """Every order can be served. The frugal trucks are few, so each part would like more."""
    day = random_day(7, 320, 3)
    sites = tuple(
        replace(site, weight_kg=min(site.weight_kg, 6000), latest_min=max(site.latest_min, 90))
        for site in day.sites
    )
    frugal = truck(name="frugal", per_km=0.7, count=9, battery_kwh=90, payload_kg=14_000)
    other = truck(name="other", count=75, battery_kwh=200, payload_kg=14_000)
    return replace(day, sites=sites, trucks=(frugal, other), rules=rules)


def searched(day, workers, iterations=6000):
    run = Run(iterations=iterations, workers=workers)
    plan = evaluate(day, hybrid.solve(day, run, Tuning(routing_share=0)).itineraries)
    assert plan.violations == ()
    assert plan.energy_kwh == pytest.approx(run.history[-1].energy_kwh, abs=1e-4)
    return plan, run
