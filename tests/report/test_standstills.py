"""Breaks, plugs, heights and conditions, in the terminal and on the page."""

from dataclasses import replace

import pytest

from bet_routing.model import Break, Conditions, Drivers, Rules
from bet_routing.report.bookings import booking_data, booking_grid, plug_uses
from bet_routing.report.page import report_html
from bet_routing.report.standstills import queues_of, rests_of
from bet_routing.report.terminal import print_summary
from bet_routing.report.waiting import waiting_hint
from bet_routing.report.wording import Wording
from tests.days import delivery, line_day
from tests.report.samples import long_day, long_plan, plan_of, sheet_texts

DAY = long_day()
PLAN = long_plan(DAY)
WORDS = Wording.of(DAY, None)
TO = "\N{EN DASH}"


def with_charger(**fields):
    home, charger, *orders = DAY.sites
    return replace(DAY, sites=(home, replace(charger, **fields), *orders))


def test_a_sheet_says_when_and_where_to_take_each_break():
    assert not PLAN.violations
    one, two, three = sheet_texts(DAY, PLAN)
    assert f"160 kW charger Break of 45 min, 10:30{TO}11:15, while the truck charges 2 " in one
    # It leaves B at 12:00, and the depot is 160 km on.
    assert "13:45, at the roadside about 60 km after B and 100 km before depot Return" in two
    assert ["parking" in sheet for sheet in (one, two, three)] == [False, True, False]
    assert f"Break of 45 min, 10:25{TO}11:10, before you start here" in three


def test_a_break_in_a_queue_stands_before_the_charge():
    two = replace(PLAN.routes[1], breaks=(Break(150, 195),))
    _, text = sheet_texts(DAY, replace(PLAN, routes=(PLAN.routes[0], two)))
    assert "11:15, before you plug in Wait for a plug" in text


def test_a_roadside_break_is_placed_in_miles_too():
    (rest,) = rests_of(Wording.of(DAY, "imperial"), PLAN.routes[1])
    assert rest.text.endswith("about 37 mi after B and 62 mi before depot")


def test_only_a_break_inside_the_lunch_window_is_called_lunch():
    words = Wording.of(replace(DAY, drivers=Drivers(lunch_min=30, lunch_window=(170, 400))), None)
    names = [rests_of(words, route)[0].text.split(" of ")[0] for route in PLAN.routes]
    assert names == ["Break", "Lunch break", "Break"]


@pytest.mark.parametrize(
    ("charger", "queues"),
    [
        ({}, {("two", 1): (150, 195)}),
        ({"plugs": 2}, {}),
        ({"earliest_min": 180}, {("two", 1): (180, 195)}),
    ],
)
def test_a_wait_is_for_a_plug_only_while_the_charger_is_open_and_full(charger, queues):
    assert queues_of(with_charger(**charger), PLAN) == queues


def test_a_wait_for_a_plug_is_on_the_sheet_and_among_the_bookings(capsys):
    print_summary(DAY, PLAN)
    assert "1 wait for a plug, 45 min in all." in capsys.readouterr().out
    assert "a plug: others are booked until 11:15. Charge to 64%" in sheet_texts(DAY, PLAN)[1]
    uses = plug_uses(WORDS, PLAN)
    assert booking_grid(WORDS, uses).rows == [
        ["C", "1", "one", "", "10:30", "11:15", "100.0"],
        ["C", "1", "two", "10:30", "11:15", "11:30", "40.0"],
    ]
    assert booking_data(WORDS, uses)["lanes"] == ["C, plug 1", "C, queue"]


def test_a_truck_too_many_at_a_charger_gets_a_lane_that_says_so():
    one = PLAN.routes[0]
    plan = replace(PLAN, routes=(one, replace(one, truck="twin")))
    assert booking_data(WORDS, plug_uses(WORDS, plan))["lanes"] == ["C, plug 1", "C, no plug"]


def test_the_rules_and_conditions_are_stated(capsys):
    day = replace(
        DAY,
        drivers=Drivers(rules="us", lunch_min=30, lunch_window=(210, 360)),
        conditions=Conditions(travel_time_factor=1.2, energy_factor=0.9, window_margin_min=10),
    )
    print_summary(day, PLAN)
    for text in (capsys.readouterr().out, report_html(day, PLAN)):
        assert "US hours of service" in text and f"lunch of 30 min within 11:30{TO}14:00" in text
        assert "20% more driving time, 10% less energy on the flat, and a margin of 10" in text


def test_the_hint_counts_no_break_as_a_wait():
    day = line_day([(30, delivery("B", earliest_min=210))], rules=Rules(flexible_start=False))
    plan = plan_of(day, "B")
    rested = replace(plan, routes=(replace(plan.routes[0], breaks=(Break(40, 100),)),))
    assert "wait for 3.0 of" in waiting_hint(day, plan)
    assert "wait for 2.0 of" in waiting_hint(day, rested)
