import pytest

from bet_routing import Rules, check, solve
from bet_routing.model.scheduling.placement import never
from bet_routing.solvers.same_place import gather_visits
from tests.days import delivery, itinerary, line_day, truck


def visits(plan):
    return sum(stop.leg_km > 0 for route in plan.routes for stop in route.stops[1:-1])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rules", [Rules(), Rules(setup_min=5)])
def test_three_orders_at_each_of_three_places_along_a_road_make_three_visits(rules, seed):
    placed = [(km, delivery(f"{km}{name}", 100)) for name in "abc" for km in (10, 20, 30)]
    plan = solve(line_day(placed, rules=rules), iterations=300, seed=seed, workers=1).plan
    assert (plan.ok, plan.energy_kwh, visits(plan)) == (True, 60, 3)


def gathered(day, *texts):
    return check(day, gather_visits(day, [itinerary(day, text) for text in texts], never))


def test_one_truck_takes_over_a_place_that_two_pass():
    placed = [
        (10, delivery("A", 1)),
        (10, delivery("B", 1)),
        (20, delivery("C", 8)),
        (30, delivery("D", 8)),
    ]
    assert visits(gathered(line_day(placed, [truck(payload_kg=10)]), "A C", "B D")) == 3
    assert visits(gathered(line_day(placed, [truck(payload_kg=9)]), "A C", "B D")) == 4


def test_a_second_visit_stays_where_it_spares_a_wait():
    placed = [
        (10, delivery("A", latest_min=10)),
        (10, delivery("B", earliest_min=30)),
        (20, delivery("C")),
    ]
    plan = gathered(line_day(placed), "A C B")
    assert (plan.ok, visits(plan), plan.duty_min) == (True, 3, 40)
