from dataclasses import replace

import pytest

from bet_routing import InputError, check, solve
from tests.days import charger, delivery, itinerary, line_day, truck


@pytest.fixture
def day():
    placed = [(km, delivery(name)) for km, name in ((10, "A"), (20, "B"), (30, "C"), (40, "D"))]
    return line_day(placed, [truck(count=3)])


def plan_of(day, *routes):
    return check(day, [itinerary(day, route) for route in routes])


@pytest.mark.parametrize("solver", ["hybrid", "alns"])
def test_a_kept_truck_stays_as_it_is_while_the_others_improve(day, solver):
    before = plan_of(day, "C A", "B", "D")
    seen = []
    result = solve(
        day, solver, start_from=before, keep=["truck-1"], iterations=50, on_progress=seen.append
    )
    kept, other = result.plan.routes
    assert kept == before.routes[0]
    assert other.truck != "truck-1"
    assert result.plan.ok
    assert result.plan.energy_kwh == seen[-1].energy_kwh == 60 + 80


def test_a_kept_truck_is_not_there_for_other_orders(day):
    day = replace(day, trucks=[truck(count=1)])
    plan = solve(day, start_from=plan_of(day, "D"), keep=["truck-1"], iterations=50).plan
    assert [order.id for order in plan.unserved] == ["A", "B", "C"]


def test_a_new_route_never_takes_the_name_of_a_kept_truck(day):
    plan = solve(day, start_from=plan_of(day, "D"), keep=["truck-1"], iterations=50).plan
    assert [route.truck for route in plan.routes] == ["truck-1", "truck-2"]


def test_a_kept_route_stays_even_if_it_breaks_a_rule(day):
    day = replace(day, trucks=[truck(battery_kwh=70)])
    plan = solve(day, start_from=plan_of(day, "D"), keep=["truck-1"], iterations=50).plan
    assert [(each.truck, each.rule) for each in plan.violations] == [("truck-1", "battery")]
    assert not plan.unserved


def test_a_kept_truck_holds_its_plug():
    placed = [(50, charger("X", plugs=1)), (60, delivery("A")), (60, delivery("B", latest_min=75))]
    day = line_day(placed, [truck(count=2, battery_kwh=100)])
    before = plan_of(day, "*X=30 A")
    plan = solve(day, start_from=before, keep=["truck-1"], iterations=50).plan
    kept, other = plan.routes
    assert (kept, plan.ok) == (before.routes[0], True)
    assert [stop.start_min for stop in other.stops if stop.id == "X"] == [pytest.approx(80)]


def test_a_truck_that_the_plan_lacks_cannot_be_kept(day):
    with pytest.raises(InputError, match=r"no truck van to keep\. Its trucks are: truck-1\."):
        solve(day, start_from=plan_of(day, "D"), keep=["van"], iterations=1)
