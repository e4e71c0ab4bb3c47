"""Traffic, cold and a margin on windows, on days that a pencil can verify."""

from dataclasses import replace

import pytest

from bet_routing import check
from bet_routing.model import Conditions, Physics, Reason, Rule, Rules, Truck
from tests.days import charger, delivery, itinerary, line_day, truck

MARGIN = Conditions(window_margin_min=10)


def driven(day, text="A"):
    return check(day, [itinerary(day, text)])


def test_traffic_lengthens_every_leg_and_leaves_the_matrix_alone():
    day = line_day([(50, delivery("A"))], conditions=Conditions(travel_time_factor=1.2))
    (route,) = driven(day).routes
    assert (route.driving_min, route.energy_kwh) == pytest.approx((120, 100))
    assert replace(day).duration_s[0, 1] == 50 * 60
    usual = replace(day, conditions=Conditions())
    assert usual.travel_s is usual.duration_s


def test_traffic_keeps_the_drag_but_runs_the_heater_for_longer():
    fleet = [Truck(consumption=Physics(road_speeds=True), auxiliary_kw=6)]
    usual = line_day([(50, delivery("A"))], fleet)
    slow = replace(usual, conditions=Conditions(travel_time_factor=1.5))
    assert driven(slow).energy_kwh == pytest.approx(driven(usual).energy_kwh + 6 * 50 / 60)


def test_cold_raises_all_the_energy_of_a_flat_road():
    fleet = [truck(per_tonne=0.1, auxiliary_kw=6)]
    day = line_day([(50, delivery("A", 2000))], fleet, conditions=Conditions(energy_factor=1.25))
    assert driven(day).energy_kwh == pytest.approx(1.25 * (100 + 0.1 * 2 * 50 + 6 * 100 / 60))


@pytest.mark.parametrize(
    ("finish", "expected"),
    [(False, ((0, 50), (100, 100), (200, 220))), (True, ((0, 30), (200, 200)))],
)
def test_the_margin_closes_each_window_sooner_but_never_before_it_opens(finish, expected):
    order = delivery("A", service_min=20, windows=[(0, 60), (100, 105), (200, 230)])
    placed = [(10, order), (20, charger("C", earliest_min=0, latest_min=60))]
    day = line_day(placed, conditions=MARGIN, rules=Rules(finish_in_window=finish))
    assert day.start_windows == (((0, 480),), expected, ((0, 60),))


@pytest.mark.parametrize(("closes_min", "rules"), [(60, []), (59, ["margin"]), (49, ["late"])])
def test_a_start_inside_the_margin_is_not_called_late(closes_min, rules):
    day = line_day([(50, delivery("A", latest_min=closes_min))], conditions=MARGIN)
    assert [found.rule for found in driven(day).violations] == rules


def test_the_finding_says_how_little_time_is_spare():
    order = delivery("A", service_min=15, latest_min=69)
    day = line_day([(50, order)], conditions=MARGIN, rules=Rules(finish_in_window=True))
    (found,) = driven(day).violations
    assert (found.rule, found.message) == (
        Rule.MARGIN,
        "Finishes at A at 09:05, 4 min before its window closes at 09:09; window_margin_min is 10.",
    )


def test_a_truck_that_would_start_inside_the_margin_waits_for_the_next_window():
    day = line_day([(50, delivery("A", windows=[(0, 55), (90, 200)]))], conditions=MARGIN)
    plan = driven(day)
    assert (plan.violations, plan.routes[0].stops[1].start_min) == ((), 90)


@pytest.mark.parametrize(
    ("closes_min", "named"), [(55, "Lower that margin"), (45, "window closes at 08:45 and no")]
)
def test_a_reason_blames_the_margin_only_if_that_is_all(closes_min, named):
    day = line_day([(50, delivery("A", latest_min=closes_min))], conditions=MARGIN)
    (left,) = check(day, []).unserved
    assert left.reason is Reason.WINDOW
    assert named in left.message


def test_a_reason_names_the_margin_that_keeps_an_order_off_a_route():
    placed = [
        (20, delivery("A", service_min=15, latest_min=30)),
        (30, delivery("B", service_min=15, latest_min=50)),
    ]
    (left,) = driven(line_day(placed, [truck(count=1)], conditions=MARGIN)).unserved
    assert left.reason is Reason.NO_TRUCK
    assert "lower window_margin_min" in left.message
