import math
from dataclasses import replace

import numpy as np
import pytest

from bet_routing.model import (
    Charging,
    CurveStep,
    Day,
    InputError,
    Physics,
    Reason,
    Rule,
    Rules,
    Truck,
    evaluate,
    rank,
)
from bet_routing.model.evaluation.routes import without_needless_stops
from bet_routing.model.evaluation.salvage import salvage
from tests.days import DEPOT_SITE, charger, day_of, delivery, itinerary, line_day, pickup, truck

TRIANGLE_KM = 10 * (1 - np.eye(3))


def driven(day, *texts):
    return evaluate(day, [itinerary(day, text) for text in texts])


def broken(day, *texts):
    return [(violation.rule, violation.id) for violation in driven(day, *texts).violations]


def test_the_papers_truck_follows_equation_5():
    newtons = 9.81 * 0.01 * (3628.73896 + 5000) + 0.5 * 0.7 * 5 * 1.2041 * (68 * 0.44704) ** 2
    assert Truck().rates.leg_kwh(10, 7, 5000) == pytest.approx(newtons * 10_000 / 0.72 / 3.6e6)
    assert Truck().rates.leg_kwh(1, 1, 0) == pytest.approx(0.889, abs=5e-4)


def test_road_speeds_use_each_legs_own_speed():
    own, fixed = Physics(road_speeds=True).rates(), Physics(speed_kmh=40).rates()
    assert own.leg_kwh(20, 30, 900) == pytest.approx(fixed.leg_kwh(20, 30, 900))


def test_auxiliary_power_is_drawn_only_while_driving():
    day = line_day([(30, delivery("A", service_min=100))], [truck(auxiliary_kw=6)])
    assert driven(day, "A").energy_kwh == pytest.approx(60 + 6 * 1)


def test_cargo_falls_at_deliveries_and_rises_at_pickups():
    day = day_of([delivery("A", 9000), pickup("B", 1000)], TRIANGLE_KM, [truck(per_tonne=0.05)])
    (route,) = driven(day, "A B").routes
    assert [stop.cargo_kg for stop in route.stops] == [9000, 0, 1000, 1000]
    assert route.energy_kwh == pytest.approx(10 * (1.45 + 1 + 1.05))


def test_the_trailer_is_loaded_last_in_first_out():
    day = line_day([(1, delivery("A")), (2, delivery("B")), (3, pickup("C"))])
    assert driven(day, "A B C").routes[0].loading_order == ("B", "A")


def test_a_truck_waits_and_service_need_only_start_in_the_window():
    day = line_day([(10, delivery("A", earliest_min=30, latest_min=30, service_min=20))])
    plan = driven(day, "A")
    stop = plan.routes[0].stops[1]
    assert (stop.arrival_min, stop.start_min, stop.departure_min, plan.ok) == (10, 30, 50, True)


def test_each_broken_rule_is_named_with_its_place():
    day = line_day(
        [
            (10, delivery("late", latest_min=9)),
            (10, delivery("long", service_min=470)),
            (10, delivery("heavy", 1001)),
            (60, delivery("far")),
            (10, delivery("D")),
            (10, pickup("P")),
        ],
        [truck(battery_kwh=100, payload_kg=1000, count=1)],
        rules=Rules(pickup_only_routes=False),
    )
    assert broken(day, "late") == [(Rule.LATE, "late")]
    assert broken(day, "long") == [(Rule.SHIFT, "depot")]
    assert broken(day, "heavy") == [(Rule.PAYLOAD, "depot")]
    assert broken(day, "far") == [(Rule.BATTERY, "depot")]
    assert broken(day, "P D") == [(Rule.DELIVERY_AFTER_PICKUP, "D")]
    assert broken(day, "P") == [(Rule.PICKUP_ONLY, "P")]
    assert broken(day, "D *P") == [(Rule.NO_CHARGER, "P")]
    assert broken(day, "D depot P") == [(Rule.NOT_AN_ORDER, "depot")]
    assert broken(day, "D", "D") == [(Rule.SERVED_TWICE, "D"), (Rule.TRUCK_COUNT, None)]
    assert broken(replace(day, rules=Rules(use_all_trucks=True))) == [(Rule.TRUCK_COUNT, None)]


def test_a_charger_does_not_let_a_delivery_follow_a_pickup():
    day = line_day([(1, pickup("P")), (2, charger("C")), (3, delivery("D"))])
    assert broken(day, "P *C D") == [(Rule.DELIVERY_AFTER_PICKUP, "D")]


def test_a_missing_road_is_a_violation():
    day = day_of([delivery("A")], [[0, math.inf], [5, 0]])
    assert broken(day, "A") == [(Rule.NO_ROAD, "A")]


def test_limits_on_charging():
    day = line_day([(50, charger("C")), (55, delivery("A"))], [truck(battery_kwh=100)])
    assert broken(day, "*C=30 A") == []
    assert broken(day, "*C=31 A") == [(Rule.CHARGE_LEVEL, "C")]
    assert broken(day, "*C=5 A *C=5") == [(Rule.CHARGE_STOPS, "C")]
    assert broken(day, "*C=9 A") == [(Rule.BATTERY, "depot")]
    short = replace(day, charging=Charging(max_minutes=20))
    assert broken(short, "*C=21 A") == [(Rule.CHARGE_TIME, "C")]


def test_open_amounts_are_just_what_the_route_needs_above_its_reserve():
    day = line_day(
        [(50, charger("C")), (55, delivery("A"))], [truck(battery_kwh=100, reserve_soc=0.1)]
    )
    plan = driven(day, "A *C")
    assert plan.ok
    assert plan.routes[0].stops[2].charge_kwh == pytest.approx(20)
    assert 10 <= plan.routes[0].lowest_battery_kwh < 10 + 1e-6


def test_power_is_the_lower_of_the_curve_and_the_site():
    curved = truck(battery_kwh=100, charge_curve=(CurveStep(0.5, 240), CurveStep(1.0, 30)))
    day = line_day([(60, charger("C", kw=120)), (60, delivery("A"))], [curved])
    stop = driven(day, "*C A").routes[0].stops[1]
    assert (stop.charge_kwh, stop.charge_min) == pytest.approx((20, 10 / 2 + 10 / 0.5))


def test_charging_while_serving_takes_no_time_and_is_no_stop():
    site = delivery("A", service_min=30, charger_kw=60)
    day = line_day([(60, site)], [truck(battery_kwh=100)], charging=Charging(while_serving=True))
    plan = driven(day, "A")
    assert (plan.ok, plan.charging_stops, plan.routes[0].stops[-1].arrival_min) == (True, 0, 150)
    assert plan.routes[0].stops[1].charge_kwh == pytest.approx(20)
    assert broken(day, "A=31") == [(Rule.CHARGE_TIME, "A")]
    assert broken(replace(day, charging=Charging()), "A=20") == [(Rule.NO_CHARGER, "A")]


def test_a_given_amount_is_kept_and_the_open_one_makes_up_the_rest():
    placed = [(30, charger("C")), (60, delivery("A"))]
    day = line_day(placed, [truck(battery_kwh=100, start_soc=0.4)], charging=Charging(max_stops=2))
    plan = driven(day, "*C A *C=25")
    assert plan.ok
    assert [s.charge_kwh for s in plan.routes[0].stops] == pytest.approx([0, 55, 0, 25, 0])


def test_each_unserved_order_gets_its_true_reason():
    placed = [
        (5, delivery("served")),
        (5, delivery("heavy", 2000)),
        (30, delivery("early", latest_min=20)),
        (30, delivery("late", earliest_min=460)),
        (70, delivery("far")),
        (9, delivery("island")),
        (5, delivery("spare")),
    ]
    day = line_day(placed, [truck(battery_kwh=100, payload_kg=1000, count=1)])
    distance_m = day.distance_m.copy()
    distance_m[day.index_of["island"]] = math.nan
    day = replace(day, distance_m=distance_m)
    assert {order.id: order.reason for order in driven(day, "served").unserved} == {
        "heavy": Reason.OVERWEIGHT,
        "early": Reason.WINDOW,
        "late": Reason.WINDOW,
        "far": Reason.RANGE,
        "island": Reason.NO_ROAD,
        "spare": Reason.NO_TRUCK,
    }
    assert driven(day).unserved[0].reason is Reason.LEFT_OUT


def test_one_high_priority_outweighs_any_number_of_lower_ones():
    day = line_day([(50, delivery("A", priority=1)), (1, delivery("B")), (1, delivery("C"))])
    assert rank(day, driven(day, "A")) < rank(day, driven(day, "B C"))
    assert rank(day, driven(day, "B C A")) < rank(day, driven(day, "A"))


def test_a_stop_that_is_only_a_short_cut_is_dropped():
    day = day_of([charger("C"), delivery("A")], [[0, 1, 9], [1, 0, 1], [9, 1, 0]])
    assert without_needless_stops(day, itinerary(day, "*C A")) == itinerary(day, "A")


def test_salvage_keeps_what_is_valid_and_charges_anew():
    placed = [(50, charger("C")), (55, delivery("A")), (9, delivery("B", latest_min=20))]
    day = line_day(placed, [truck(battery_kwh=100, count=1)])
    plan = evaluate(day, salvage(day, [itinerary(day, "A B A"), itinerary(day, "B")]))
    assert (plan.violations, plan.charging_stops) == ((), 1)
    assert [order.id for order in plan.unserved] == ["B"]


def test_a_day_is_checked_and_frozen():
    with pytest.raises(InputError) as error:
        Day(sites=(delivery("A", -1), DEPOT_SITE), distance_m=np.eye(2), duration_s=np.eye(3))
    assert len(error.value.faults) == 3
    with pytest.raises(ValueError, match="read-only"):
        line_day([(1, delivery("A"))]).distance_m[0, 1] = 5
