"""The verifier judges the schedule that it is given, even one that the chooser would not make."""

import math

from bet_routing.model import Rule, Visit
from bet_routing.model.plan import Call, Schedule
from bet_routing.model.scheduling.chooser import choose_schedule
from bet_routing.model.verification.drive import drive
from bet_routing.model.verification.verifier import route_violations
from tests.days import charger, delivery, itinerary, line_day, truck

DAY = line_day(
    [(30, charger("C")), (60, delivery("A", earliest_min=100, latest_min=150))],
    [truck(battery_kwh=100)],
)


def verified(departure_min=0, charge_kwh=20, serve_from_min=100):
    """To A, then to the charger and home: 120 kWh, so 20 kWh and 20 minutes of charging."""
    calls = (
        Call(Visit(2), serve_from_min, 0),
        Call(Visit(1, charger=True), -math.inf, charge_kwh),
        Call(Visit(0), -math.inf, 0),
    )
    route = drive(DAY, Schedule("truck-1", 0, departure_min, calls))
    return route, [(found.rule, found.id) for found in route_violations(DAY, route)]


def test_a_later_departure_and_a_longer_wait_are_kept():
    route, broken = verified(departure_min=45, serve_from_min=120, charge_kwh=35)
    assert broken == []
    assert [stop.arrival_min for stop in route.stops] == [45, 105, 150, 150 + 35 + 30]
    assert route.stops[-1].battery_kwh == 15


def test_each_bad_choice_is_caught():
    assert verified()[1] == []
    assert verified(departure_min=-1)[1] == [(Rule.SHIFT, "depot")]
    assert verified(departure_min=91)[1] == [(Rule.LATE, "A")]
    assert verified(serve_from_min=99)[1] == [(Rule.EARLY, "A")]
    assert verified(charge_kwh=19)[1] == [(Rule.BATTERY, "depot")]
    assert verified(charge_kwh=61)[1] == [(Rule.CHARGE_TIME, "C")]


def test_the_chooser_leaves_at_once_waits_for_the_window_and_charges_what_is_needed():
    schedule = choose_schedule(DAY, itinerary(DAY, "A *C"))
    assert (schedule.departure_min, schedule.calls[0].not_before_min) == (0, 100)
    assert [round(call.charge_kwh, 6) for call in schedule.calls] == [0, 20, 0]
