"""The verifier names each broken rule of drivers and plugs, given schedules that nobody mended."""

import math

import pytest

from bet_routing.model import Break, Drivers, Rule, Visit
from bet_routing.model.plan import Call, Schedule
from bet_routing.model.verification.drive import drive
from bet_routing.model.verification.verifier import plan_violations
from tests.days import charger, delivery, depot, itinerary, line_day, truck

EU, US = Drivers(rules="eu"), Drivers(rules="us")
LUNCH = Drivers(lunch_min=30, lunch_window=(210, 360))


def driven(day, text, breaks=(), name="t", stay_until_min=-math.inf):
    visits = (*itinerary(day, text).visits, Visit(0))
    calls = [
        Call(v, -math.inf, v.charge_kwh or 0.0, stay_until_min if v.charger else 0) for v in visits
    ]
    return drive(day, Schedule(name, 0, 0.0, tuple(calls), tuple(Break(*b) for b in breaks)))


def broken(day, *routes):
    return [violation.rule for violation in plan_violations(day, routes)]


def far_day(drivers, km, service_min=0, *others):
    sites = [(km, delivery("A", service_min=service_min)), *others]
    return line_day(
        sites,
        [truck(battery_kwh=2000, start_soc=0.5)],
        depot=depot("depot", 0, 1400),
        drivers=drivers,
    )


@pytest.mark.parametrize(
    ("drivers", "km", "service_min", "breaks", "rules"),
    [
        (EU, 135, 0, [], []),
        (EU, 136, 0, [], [Rule.DRIVING]),
        (EU, 150, 0, [(100, 145)], []),
        (EU, 150, 0, [(100, 144)], [Rule.DRIVING]),
        (EU, 150, 0, [(20, 65)], [Rule.DRIVING]),  # 280 minutes follow it
        (EU, 150, 0, [(50, 65), (100, 130)], []),
        (EU, 150, 0, [(50, 80), (100, 115)], [Rule.DRIVING]),
        (EU, 150, 0, [(50, 64), (100, 130)], [Rule.DRIVING]),
        (EU, 100, 170, [(50, 80)], []),
        (EU, 100, 170, [(50, 70)], [Rule.BREAK]),  # 370 minutes of work are owed 30
        (EU, 100, 170, [(5, 35)], [Rule.BREAK]),  # 365 minutes of work follow it
        (EU, 130, 290, [(100, 115), (450, 470)], [Rule.BREAK]),  # 550 minutes are owed 45
        (EU, 100, 170, [(50, 80), (200, 220)], [Rule.BREAK]),  # during the service
        (EU, 100, 0, [(-20, 0)], [Rule.BREAK]),
        (EU, 100, 0, [(200, 220)], [Rule.BREAK]),
        (EU, 271, 0, [(200, 245), (400, 445)], [Rule.DRIVING]),  # over 9 hours
        (EU, 100, 0, [(50, 631)], [Rule.DUTY]),
        (US, 250, 29, [], [Rule.DRIVING]),
        (US, 250, 30, [], []),
        (US, 250, 20, [(270, 280)], []),
        (US, 250, 20, [(271, 281)], [Rule.DRIVING]),  # not in a row
        (US, 331, 30, [], [Rule.DRIVING]),
        (US, 100, 641, [], [Rule.DUTY]),
        (LUNCH, 180, 0, [], []),
        (LUNCH, 181, 0, [], [Rule.LUNCH]),
        (LUNCH, 181, 0, [(210, 240)], []),
        (LUNCH, 181, 0, [(209, 239)], [Rule.LUNCH]),
        (LUNCH, 181, 0, [(220, 235), (240, 255)], [Rule.LUNCH]),
    ],
)
def test_each_limit_holds_to_the_minute(drivers, km, service_min, breaks, rules):
    day = far_day(drivers, km, service_min)
    assert broken(day, driven(day, "A", breaks)) == rules


@pytest.mark.parametrize(
    ("pause", "rules"), [((105, 150), []), ((100, 150), [Rule.BREAK]), ((105, 155), [Rule.BREAK])]
)
def test_a_break_at_a_charger_lies_between_plugging_in_and_leaving(pause, rules):
    day = far_day(EU, 150, 0, (100, charger("C", service_min=5)))
    assert broken(day, driven(day, "*C=10 A", [pause], stay_until_min=150)) == rules


@pytest.mark.parametrize(("plugs", "rules"), [(1, [Rule.PLUGS] * 2), (2, [Rule.PLUGS]), (3, [])])
def test_more_trucks_than_plugs_are_named(plugs, rules):
    day = far_day(Drivers(), 150, 0, (100, charger("C", plugs=plugs)))
    assert broken(day, *(driven(day, "*C=10", name=name) for name in "abc")) == rules
