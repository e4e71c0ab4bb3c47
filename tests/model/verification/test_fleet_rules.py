"""A pencil day for each rule of a real fleet: what keeps it, and what the verifier catches."""

from dataclasses import replace

import pytest

from bet_routing import Charging, CurveStep, InputError, Itinerary, Reload, Rules, Visit, check
from bet_routing.model import Costs, Rule
from tests.days import charger, delivery, depot, itinerary, line_day, pickup, truck


def driven(day, text, **stated):
    return check(day, [replace(itinerary(day, text), **stated)])


def broken(day, text):
    return [(found.rule, found.id) for found in driven(day, text).violations]


def times(plan):
    return [(round(s.start_min, 4), round(s.departure_min, 4)) for s in plan.routes[0].stops]


def charges(plan):
    return [round(stop.charge_kwh, 4) for stop in plan.routes[0].stops if stop.charge_kwh]


def test_pallets_ride_as_weight_does():
    placed = [(10, delivery("A", loads={"pallets": 6})), (20, pickup("B", loads={"pallets": 7}))]
    day = line_day(placed, [truck(capacity={"pallets": 12})], rules=Rules(deliveries_first=False))
    plan = driven(day, "A B")
    assert (plan.ok, [dict(s.loads)["pallets"] for s in plan.routes[0].stops]) == (
        True,
        [6, 0, 7, 7],
    )
    assert broken(day, "B A") == [(Rule.CAPACITY, "B")]
    assert broken(replace(day, trucks=[truck(capacity={"crates": 0})]), "B A") == []


def test_skills_and_only_truck():
    placed = [(10, delivery("A", skills=["lift", "cold"])), (20, delivery("B", only_truck=["big"]))]
    fleet = [truck(skills=["lift"]), truck(name="big", skills=["cold", "lift"])]
    day = line_day(placed, fleet)
    assert broken(day, "A B") == [(Rule.SKILL, "A"), (Rule.ONLY_TRUCK, "B")]
    assert driven(day, "A B", truck_type=1).ok


def test_a_type_has_its_own_shift_and_depots():
    placed = [(50, depot("south", 30, 300)), (40, delivery("A", only_depot="south"))]
    day = line_day(placed, [truck(start="south", end="depot", shift=(60, 110))])
    plan = driven(day, "A")
    assert (plan.ok, plan.distance_km, times(plan)[0]) == (True, 10 + 40, (60, 60))
    assert broken(replace(day, trucks=[truck(start="south", end="depot", shift=(0, 79))]), "A") == [
        (Rule.SHIFT, "depot")
    ]
    assert broken(replace(day, trucks=[truck()]), "A") == [(Rule.ONLY_DEPOT, "A")]


def test_a_truck_leaves_at_the_earliest_time_that_gives_its_shortest_duty():
    placed = [(10, delivery("A", latest_min=100)), (20, delivery("B", earliest_min=200))]
    day = line_day(placed, [truck(max_duty_min=130)])
    assert (times(plan := driven(day, "A B"))[0], plan.duty_min, plan.ok) == ((90, 90), 130, True)
    assert times(driven(day, "B"))[0] == (180, 180)
    assert broken(replace(day, trucks=[truck(max_duty_min=129)]), "A B") == [(Rule.DUTY, "depot")]
    assert driven(replace(day, rules=Rules(flexible_start=False)), "B").duty_min == 220
    assert driven(replace(day, trucks=[truck()]), "B").duty_min == 220


def test_a_stated_departure_is_kept_while_it_holds():
    day = line_day([(20, delivery("B", earliest_min=200))], [truck(max_duty_min=100)])
    assert times(driven(day, "B", departure_min=150))[0] == (150, 150)
    assert times(driven(day, "B", departure_min=100))[0] == (180, 180)


def test_several_windows():
    twice = delivery("B", windows=[(0, 30), (200, 230)])
    day = line_day([(10, delivery("A", service_min=15, latest_min=300)), (20, twice)])
    assert [times(driven(day, text))[place][0] for text, place in (("B", 1), ("A B", 2))] == [
        20,
        200,
    ]
    flexible = replace(day, rules=Rules(flexible_start=True))
    assert (times(plan := driven(flexible, "A B"))[0][0], plan.duty_min) == (165, 55)
    late = line_day([(10, delivery("A", service_min=211)), (20, twice)])
    assert broken(late, "A B") == [(Rule.LATE, "B")]


def test_setup_is_paid_once_for_a_visit_to_a_place():
    placed = [(10, delivery(name, service_min=5)) for name in "AB"] + [
        (20, delivery("C", setup_min=1))
    ]
    plan = driven(line_day(placed, rules=Rules(setup_min=8)), "A B C")
    assert times(plan)[1:] == [(18, 23), (23, 28), (39, 39), (59, 59)]
    assert (plan.routes[0].stops[1].arrival_min, plan.driving_min) == (10, 40)


def test_finishing_inside_the_window():
    day = line_day([(10, delivery("A", service_min=21, latest_min=30))])
    assert broken(day, "A") == []
    assert broken(replace(day, rules=Rules(finish_in_window=True)), "A") == [(Rule.LATE, "A")]


def test_each_trip_has_its_own_cargo_order_and_release():
    placed = [
        (10, delivery("A", 900)),
        (10, pickup("P", 800)),
        (20, delivery("B", 700, release_min=70)),
    ]
    day = line_day(placed, [truck(per_tonne=1, payload_kg=1000, max_trips=2, reload_min=30)])
    plan = driven(day, "A P depot B")
    (route,) = plan.routes
    assert (plan.ok, route.loading_orders) == (True, (("A",), ("B",)))
    assert [stop.cargo_kg for stop in route.stops] == [900, 0, 800, 700, 0, 0]
    assert times(plan)[3] == (20, 70)
    assert plan.energy_kwh == pytest.approx(10 * 1.9 + 10 * 1.8 + 20 * 1.7 + 20)
    assert times(driven(day, "B depot A"))[0] == (70, 70)
    assert broken(day, "A depot P depot B") == [(Rule.TRIPS, "depot")]
    assert check(day, plan) == plan


@pytest.mark.parametrize(
    ("battery_kwh", "charge_kwh", "leaves_min"), [(100, 20, 90), (70, 50, 110)]
)
def test_charging_runs_from_the_start_of_a_reload(battery_kwh, charge_kwh, leaves_min):
    day = line_day(
        [(30, delivery("A")), (30, delivery("B"))],
        [truck(battery_kwh=battery_kwh, max_trips=2, reload_min=30)],
        depot=depot("depot", charger_kw=60),
        charging=Charging(max_stops=0, max_minutes=5, max_soc=1),
    )
    plan = driven(day, "A depot B")
    assert (plan.ok, charges(plan), plan.charging_stops) == (True, [charge_kwh], 0)
    assert times(plan)[2] == (60, leaves_min)


def priced_day(curve=(), cost_per_hour=30):
    """160 km on 100 kWh. Charging at `slow` costs 0.1 more than at home, and at `fast` 0.4 more."""
    placed = [
        (40, charger("slow", 60, price_per_kwh=0.3)),
        (70, charger("fast", 300, price_per_kwh=0.6)),
        (80, delivery("A")),
    ]
    rates = {"cost_per_day": 100, "cost_per_km": 0.5, "cost_per_hour": cost_per_hour}
    return line_day(
        placed,
        [truck(battery_kwh=100, charge_curve=curve, **rates)],
        charging=Charging(max_stops=2, max_soc=1, price_per_kwh=0.2),
    )


def test_cost_by_part():
    plan = driven(priced_day(), "A *fast")
    assert plan.costs == pytest.approx(Costs(100, 80, (160 + 12) / 2, 160 * 0.2, 60 * 0.4))
    assert plan.cost == pytest.approx(100 + 80 + 86 + 32 + 24)
    assert driven(line_day([(5, delivery("A"))]), "A").cost is None


def test_charging_goes_where_time_and_price_together_are_least():
    # At 30 an hour a kWh costs 0.6 at `slow` and 0.5 at `fast`; at 6 an hour, 0.2 and 0.42.
    assert charges(driven(priced_day(), "A *fast *slow")) == [60]
    assert charges(driven(priced_day(cost_per_hour=6), "A *fast *slow")) == [20, 40]
    # Above 45% `fast` is as slow as `slow`, so it gives only the 35 kWh up to there.
    curve = (CurveStep(0.45, 300), CurveStep(1, 60))
    assert charges(driven(priced_day(curve), "A *fast *slow")) == [35, 25]


def test_plates_name_the_trucks():
    day = line_day([(5, delivery(name)) for name in "ABC"], [truck(plates=["AB-12", "AB-13"])])
    routes = [replace(itinerary(day, "A"), truck="AB-13"), itinerary(day, "B"), itinerary(day, "C")]
    assert [route.truck for route in check(day, routes).routes] == ["AB-13", "AB-12", "truck-1"]


def test_a_plate_drives_one_route():
    day = line_day([(5, delivery(name)) for name in "AB"], [truck(plates=["X", "Y"])])
    plan = check(day, [replace(itinerary(day, name), truck="X") for name in "AB"])
    assert [(found.rule, found.truck) for found in plan.violations] == [(Rule.TRUCK_COUNT, "X")]


@pytest.mark.parametrize("hours", [{"earliest_min": 300}, {"windows": [(0, 15), (300, 480)]}])
def test_a_truck_waits_on_duty_for_its_last_depot_to_open(hours):
    placed = [(20, depot("south", **hours)), (10, pickup("A"))]
    plan = driven(line_day(placed, [truck(end="south")]), "A")
    assert (plan.ok, plan.routes[0].stops[-1].arrival_min, plan.duty_min) == (True, 20, 300)
    flexible = driven(line_day(placed, [truck(end="south", max_duty_min=20)]), "A")
    assert (flexible.ok, times(flexible)[0]) == (True, (280, 280))


def test_only_a_call_at_a_depot_reloads():
    placed = [(10, delivery("A", 900)), (20, delivery("B", 900)), (15, charger("C"))]
    day = line_day(placed, [truck(payload_kg=1000)], depot=depot("depot", charger_kw=60))
    assert broken(day, "A *depot B") == [(Rule.PAYLOAD, "depot")]
    plan = check(day, [Itinerary(0, (Visit(1), Reload(3), Visit(2)))])
    assert [found.rule for found in plan.violations] == [Rule.PAYLOAD]
    with pytest.raises(InputError, match="no charging stop"):
        check(day, [Itinerary(0, (Visit(1), Reload(0, charger=True), Visit(2)))])


def test_a_fault_that_no_departure_mends_leaves_the_stated_one():
    day = line_day([(20, delivery("A", 2))], [truck(payload_kg=1, max_duty_min=100)])
    assert times(driven(day, "A", departure_min=120))[0] == (120, 120)
