"""Trucks that share plugs. They drive 60 km/h and draw 1 kWh a kilometre."""

import pytest

from bet_routing.model import Charging, Rule, Rules, evaluate
from bet_routing.model.plugs import bookings_of
from tests.days import charger, delivery, depot, itinerary, line_day, truck


def queue_day(plugs, latest_min=(480, 480, 480), **fields):
    """Each truck reaches C after 50 minutes, and needs 20 minutes there."""
    sites = [
        (60, delivery(name, latest_min=by)) for name, by in zip("XYZ", latest_min, strict=True)
    ]
    return line_day([*sites, (50, charger("C", plugs=plugs))], [truck(battery_kwh=100)], **fields)


def plan_of(day):
    return evaluate(day, [itinerary(day, f"*C {name}") for name in "XYZ"])


@pytest.mark.parametrize(
    ("plugs", "starts_min"), [(1, [50, 70, 90]), (2, [50, 50, 70]), (3, [50] * 3)]
)
def test_a_queue_is_in_the_times(plugs, starts_min):
    plan = plan_of(queue_day(plugs))
    assert plan.ok
    assert [route.stops[1].arrival_min for route in plan.routes] == [50] * 3
    assert [route.stops[1].start_min for route in plan.routes] == pytest.approx(starts_min)


def test_a_flexible_start_avoids_the_queue():
    plan = plan_of(queue_day(1, rules=Rules(flexible_start=True)))
    assert [route.stops[0].departure_min for route in plan.routes] == pytest.approx([0, 20, 40])
    assert [route.duty_min for route in plan.routes] == pytest.approx([140] * 3)


def test_the_truck_that_cannot_wait_goes_first():
    plan = plan_of(queue_day(1, (480, 100, 80)))
    assert plan.ok
    assert [route.stops[1].start_min for route in plan.routes] == pytest.approx([90, 70, 50])


def test_a_queue_that_makes_a_truck_late_says_so():
    assert [v.rule for v in plan_of(queue_day(1, (80, 80, 480))).violations] == [Rule.LATE]


def test_a_plan_keeps_its_bookings_when_it_is_checked_again():
    day = queue_day(1, (480, 100, 80))
    plan = plan_of(day)
    assert evaluate(day, plan.itineraries[::-1]).routes == plan.routes[::-1]


def reload_day(**fields):
    """Each truck needs 20 minutes of charge in a reload of 30, which starts at 60."""
    sites = [(30, delivery(name)) for name in "ABCD"]
    trucks = [truck(battery_kwh=100, max_trips=2, reload_min=30)]
    day = line_day(sites, trucks, depot=depot("depot", charger_kw=60, plugs=1), **fields)
    return evaluate(day, [itinerary(day, "A depot B"), itinerary(day, "C depot D")])


def test_a_reload_holds_a_plug_only_while_it_charges():
    held = [booking[1:3] for booking in bookings_of(reload_day().routes)]
    assert held == [pytest.approx((60, 80)), pytest.approx((80, 100))]


def test_top_up_leaves_the_plug_to_the_next_truck():
    plan = reload_day(charging=Charging(top_up=True))
    assert plan.ok
    assert [route.stops[2].charge_kwh for route in plan.routes] == pytest.approx([20, 30])
