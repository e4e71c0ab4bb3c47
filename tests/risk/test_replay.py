"""Single replays with stated factors, which a pencil can follow. Trucks do 1 km a minute."""

from dataclasses import replace
from itertools import repeat

import numpy as np
import pytest

from bet_routing.model import Charging, Conditions, Consumption, CurveStep, evaluate
from bet_routing.risk.factors import Factors
from bet_routing.risk.replay import replay
from tests.days import ALL_OPTIONS, charger, delivery, depot, fleet_day, itinerary, line_day, truck
from tests.report.samples import long_day, long_plan, plan_of

LONG = long_day()
ONE, TWO, THREE = long_plan(LONG).routes


def replayed(day, plan, travel=1.0, service=1.0, energy=1.0):
    """For each route, a dict of lists with an entry for each stop after the first."""
    factors = Factors(*(np.array([1.0, factor]) for factor in (travel, service, energy)))
    routes = [{} for _ in plan.routes]
    for number, _, visit in replay(day, plan, repeat(factors), 2):
        for name, values in visit._asdict().items():
            routes[number].setdefault(name, []).append(round(values[1], 6))
    return routes


def only(*routes):
    return replace(long_plan(LONG), routes=routes)


def assert_same(routes, plan):
    for found, route in zip(routes, plan.routes, strict=True):
        for name in ("start_min", "departure_min", "battery_kwh"):
            planned = [getattr(stop, name) for stop in route.stops[1:]]
            assert found[name] == pytest.approx(planned, abs=1e-5), name


@pytest.mark.parametrize("seed", range(30))
def test_without_spread_the_replay_is_the_plan_whatever_the_rules(seed):
    day = fleet_day(seed, chargers=1, options=ALL_OPTIONS)
    home = day.sites[day.depots[-1]].id
    plan = evaluate(day, [itinerary(day, f"o0 *c0 o1 {home} o2"), itinerary(day, "o3 o4", 1)])
    routes = replayed(day, plan)
    assert_same(routes, plan)
    late = {found.truck for found in plan.violations if found.rule in ("late", "shift")}
    assert [any(r["late_min"]) for r in routes] == [r.truck in late for r in plan.routes]


@pytest.mark.parametrize("factor", [0.7, 1.3])
@pytest.mark.parametrize("seed", range(5))
def test_one_factor_for_all_legs_gives_what_the_evaluator_finds_in_such_conditions(seed, factor):
    day = fleet_day(seed, rules=("windows", "setup", "trips", "release"))
    day = replace(day, rules=replace(day.rules, flexible_start=False))
    other = replace(day, conditions=Conditions(travel_time_factor=factor, energy_factor=factor))
    route = "o0 o1 depot o2 o3"
    routes = replayed(day, plan_of(day, route), travel=factor, energy=factor)
    assert_same(routes, plan_of(other, route))


@pytest.mark.parametrize(
    ("travel", "start", "late"), [(1.1, 120, 0), (1.4, 200, 0), (2.2, 220, 10)]
)
def test_a_wait_absorbs_delay_and_a_missed_window_gives_way_to_the_next(travel, start, late):
    day = line_day([(100, delivery("A", windows=[(120, 130), (200, 210)]))])
    (route,) = replayed(day, plan_of(day, "A"), travel)
    assert (route["start_min"][0], route["late_min"][0]) == (start, late)


@pytest.mark.parametrize(
    ("energy", "minutes", "home_kwh"),
    [(0.9, 14, 6), (1.0, 20, 0), (1.1, 26, -6), (1.25, 30, -20)],
)
def test_a_truck_charges_to_its_planned_level_within_the_time_limit(energy, minutes, home_kwh):
    # It plans to reach C with 40 kWh, and to leave with the 60 that take it home.
    placed = [(60, charger("C")), (60, delivery("A"))]
    day = line_day(placed, [truck(battery_kwh=100)], charging=Charging(max_minutes=30))
    (route,) = replayed(day, plan_of(day, "*C A"), energy=energy)
    assert (route["departure_min"][0] - 60, route["battery_kwh"][-1]) == (minutes, home_kwh)


def test_an_emptier_truck_charges_along_its_curve():
    curve = (CurveStep(0.4, 120), CurveStep(1.0, 60))
    placed = [(60, charger("C", 300)), (60, delivery("A"))]
    day = line_day(placed, [truck(battery_kwh=100, charge_curve=curve)])
    (route,) = replayed(day, plan_of(day, "*C A"), energy=1.1)
    assert route["departure_min"][0] == 60 + 6 / 2 + 20


def test_hills_do_not_vary_and_a_full_battery_takes_nothing_back():
    heavy = replace(truck(battery_kwh=200), consumption=Consumption(kwh_per_km=1, curb_kg=20_000))
    day = line_day(
        [(10, delivery("A", elevation_m=0))], [heavy], depot=depot("top", elevation_m=1000)
    )
    plan = plan_of(day, "A")
    (route,) = replayed(day, plan, energy=1.5)
    assert route["battery_kwh"] == [200, pytest.approx(plan.routes[0].stops[-1].battery_kwh - 5)]


def test_a_wait_that_only_the_plan_explains_is_kept_by_an_early_truck():
    (two,) = replayed(LONG, only(TWO), travel=0.9)
    assert two["start_min"][0] == 195


def test_without_spread_breaks_and_queues_are_as_planned():
    assert_same(replayed(LONG, long_plan(LONG)), long_plan(LONG))


@pytest.mark.parametrize("travel", [0.9, 1.04])
def test_a_break_on_a_charge_keeps_its_length_and_the_next_truck_waits_for_the_plug(travel):
    one, two = replayed(LONG, only(ONE, TWO), travel)
    assert one["departure_min"][0] == two["start_min"][0] == pytest.approx(150 * travel + 45)


def test_a_second_plug_spares_the_queue():
    day = replace(LONG, sites=(LONG.sites[0], replace(LONG.sites[1], plugs=2), *LONG.sites[2:]))
    assert [r["start_min"][0] for r in replayed(day, only(ONE, ONE, ONE))] == [150, 150, 195]


def test_slow_roads_bring_a_break_that_the_plan_did_without():
    # After its break on the plug, `one` has 250 min to drive, and the law allows 270.
    homes = [replayed(LONG, only(ONE), travel)[0]["start_min"][-1] for travel in (1.08, 1.1)]
    assert homes == [432 + 20 + 45, 440 + 20 + 45 + 45]


def test_a_break_that_falls_due_early_is_not_taken_twice():
    # `two` plans its break after 220 min of driving, which now take 275.
    (two,) = replayed(LONG, only(TWO), travel=1.25)
    assert two["start_min"][-1] == 195 + 15 + 20 + 170 * 1.25 + 45
