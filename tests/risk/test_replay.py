"""Single replays with stated factors, which a pencil can follow. Trucks do 1 km a minute."""

from dataclasses import replace
from itertools import repeat

import numpy as np
import pytest

from bet_routing.model import Charging, Conditions, Consumption, CurveStep, Drivers, Rules, evaluate
from bet_routing.risk.factors import Factors
from bet_routing.risk.needed_breaks import needed_breaks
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


def waiting_day(km, drivers):
    """One order that opens after 5 h, and a truck that may not leave later."""
    return line_day(
        [(km, delivery("A", earliest_min=300, latest_min=300))],
        [truck(battery_kwh=1000)],
        depot=depot("depot", 0, 720),
        drivers=drivers,
        rules=Rules(flexible_start=False),
    )


@pytest.mark.parametrize(("km", "lengths"), [(100, [30]), (200, [45])])
def test_a_break_that_fills_a_wait_is_cut_to_what_the_law_needs(km, lengths):
    # The duty is 400 and 500 min, and only the second has over 270 min of driving.
    day = waiting_day(km, Drivers(rules="eu"))
    (route,) = plan_of(day, "A").routes
    assert [end - start for start, end in route.breaks] == [300 - km]
    assert [end - start for start, end in needed_breaks(day, route)] == lengths


@pytest.mark.parametrize(("travel", "late_min"), [(1.25, 0), (1.3, 5)])
def test_a_delay_uses_up_the_wait_but_not_the_break(travel, late_min):
    day = waiting_day(200, Drivers(rules="eu"))
    assert replayed(day, plan_of(day, "A"), travel)[0]["late_min"][0] == late_min


def test_an_early_driver_waits_for_the_lunch_window():
    drivers = Drivers(lunch_min=30, lunch_window=(200, 230))
    day = replace(waiting_day(200, drivers), sites=(depot("depot", 0, 720), delivery("A")))
    (route,) = replayed(day, plan_of(day, "A"), travel=0.5)
    assert route["start_min"][-1] == 230 + 100


@pytest.mark.parametrize(("service", "break_min"), [(1.0, 0), (0.9, 30)])
def test_a_service_of_half_an_hour_is_the_break_that_the_us_asks_for(service, break_min):
    order = delivery("A", service_min=30)
    day = replace(waiting_day(250, Drivers(rules="us")), sites=(depot("depot", 0, 720), order))
    (route,) = replayed(day, plan_of(day, "A"), service=service)
    assert route["start_min"][-1] == 500 + 30 * service + break_min


def long_random_day(seed):
    """Slow roads, one plug at each charger, and each kind of rule for drivers in turn."""
    day = fleet_day(seed, chargers=1, rules=("setup", "trips", "release"), options=ALL_OPTIONS)
    sites = [replace(s, latest_min=900, plugs=1 if s.charger_kw else None) for s in day.sites]
    lunch = {"lunch_min": 40, "lunch_window": (200, 330)} if seed % 2 else {}
    return replace(
        day,
        sites=sites,
        duration_s=day.duration_s * 2.5,
        trucks=[replace(each, battery_kwh=2 * each.battery_kwh) for each in day.trucks],
        drivers=Drivers(rules=("eu", "us", "eu", None, "eu")[seed % 5], **lunch),
        charging=replace(day.charging, top_up=seed % 3 == 0),
    )


@pytest.mark.parametrize("seed", range(20))
def test_without_spread_the_replay_keeps_to_the_scheduler(seed):
    day = long_random_day(seed)
    routes = [itinerary(day, "o0 *c0=15 o1 depot o2"), itinerary(day, "o3 *c0=15 o4", 1)]
    plan = evaluate(day, routes)
    assert not {found.rule for found in plan.violations} & {"break", "lunch", "plugs"}
    assert_same(replayed(day, plan), plan)
