"""A reason names the real obstacle, and the setting that would lift it."""

from dataclasses import replace

import numpy as np
import pytest

from bet_routing import Rules, check
from bet_routing.model import Drivers, Reason
from tests.days import delivery, depot, itinerary, line_day, pickup, plug_day, truck

SERVED = delivery("A", 600, loads={"pallets": 6}, service_min=5, earliest_min=100, latest_min=100)


@pytest.mark.parametrize(
    ("order", "fleet", "reason", "named"),
    [
        (
            delivery("X", loads={"pallets": 11}),
            {"capacity": {"pallets": 10}},
            "capacity",
            "11 pallets",
        ),
        (delivery("X", skills=["crane"]), {}, "skill", "needs crane"),
        (
            delivery("X", service_min=30),
            {"max_duty_min": 60},
            "duty",
            "takes 70 min, and max_duty_min",
        ),
        (delivery("X", only_depot="south"), {}, "only_depot", "max_trips = 2"),
        (
            delivery("X", release_min=90, latest_min=100),
            {},
            "window",
            "09:50. Widen the window, or release",
        ),
        (
            delivery("X", loads={"pallets": 5}),
            {"capacity": {"pallets": 10}},
            "no_truck",
            "room for 11 pallets",
        ),
        (
            delivery("X", service_min=15),
            {"max_duty_min": 59},
            "no_truck",
            "duty of 60 min: raise max_duty_min",
        ),
        (delivery("X", 600), {"payload_kg": 1000}, "no_truck", "second trip: set max_trips = 2"),
        (pickup("X", latest_min=50), {}, "no_truck", "set deliveries_first = false"),
    ],
)
def test_the_obstacle_is_named(order, fleet, reason, named):
    day = line_day([(10, SERVED), (20, order), (5, depot("south"))], [truck(count=1, **fleet)])
    (unserved,) = check(day, [itinerary(day, "A")]).unserved
    assert unserved.reason is Reason(reason)
    assert named in unserved.message


def test_a_service_that_cannot_finish_in_its_window():
    order = delivery("X", service_min=30, latest_min=40)
    (unserved,) = check(line_day([(20, order)], rules=Rules(finish_in_window=True)), []).unserved
    assert "no truck can finish before 08:50" in unserved.message


def test_where_no_setting_would_help_it_asks_for_a_truck():
    day = line_day(
        [(10, SERVED), (-20, delivery("X", earliest_min=100, latest_min=100))], [truck(count=1)]
    )
    message = check(day, [itinerary(day, "A")]).unserved[0].message
    assert message.startswith("No truck is left that can take it. Add a truck")


def test_a_missing_road_to_the_depot_of_the_goods():
    day = line_day(
        [(5, depot("south")), (10, delivery("X", only_depot="south"))], [truck(max_trips=2)]
    )
    day = replace(day, distance_m=np.where(np.eye(3, k=1) * [0, 1, 0], np.inf, day.distance_m))
    assert "No road leads from depot depot to depot south" in check(day, []).unserved[0].message


def test_an_order_is_in_range_if_a_reload_can_charge_for_it():
    placed = [(10, depot("south", 0, 900, charger_kw=30)), (90, delivery("X"))]
    fleet = [truck(battery_kwh=250, start_soc=0.3, max_trips=2)]
    day = line_day(placed, fleet, depot=depot("depot", 0, 900))
    assert check(day, []).unserved[0].reason is Reason.LEFT_OUT


def test_a_later_window_that_is_too_short():
    order = delivery("X", service_min=20, windows=[(0, 100), (200, 210)])
    (unserved,) = check(line_day([(90, order)], rules=Rules(finish_in_window=True)), []).unserved
    assert "closes at 09:40, later ones are too short" in unserved.message


EU, LUNCH = Drivers(rules="eu"), Drivers(lunch_min=30, lunch_window=(0, 99))


@pytest.mark.parametrize(
    ("km", "order", "fleet", "drivers", "named"),
    [
        (280, {}, {}, EU, "560 min of driving, and the law allows 540 in a day"),
        (275, {"latest_min": 280}, {}, LUNCH, "misses its window"),
        (200, {}, {"shift": (0, 420)}, EU, "ends at 15:25, after the shift"),
        (200, {}, {"max_duty_min": 420}, EU, "takes 445 min, and max_duty_min of type"),
        (250, {"service_min": 250}, {}, EU, "takes 795 min, and the law allows 780"),
        (10, {"service_min": 370}, {}, EU, "leaves no room for a break"),
    ],
)
def test_an_order_that_only_the_drivers_rules_keep_out(km, order, fleet, drivers, named):
    placed, trucks = [(km, delivery("X", **order))], [truck(battery_kwh=900, **fleet)]
    day = line_day(placed, trucks, depot=depot("depot", 0, 1000), drivers=drivers)
    (unserved,) = check(day, []).unserved
    assert unserved.reason is Reason.BREAKS
    assert named in unserved.message


def test_breaks_are_not_blamed_for_an_order_that_is_out_of_range_anyway():
    day = line_day([(230, delivery("X"))], [truck(battery_kwh=400)], drivers=EU)
    assert check(day, []).unserved[0].reason is Reason.RANGE


@pytest.mark.parametrize(("shift_min", "reason"), [(179, "plugs"), (180, "left_out")])
def test_an_order_that_an_idle_truck_could_take_but_for_a_plug(shift_min, reason):
    day = plug_day(shift_min)
    (unserved,) = check(day, [itinerary(day, "*C A")]).unserved
    assert unserved.reason == reason
    assert ("hold the plugs at C" in unserved.message) == (reason == "plugs")
