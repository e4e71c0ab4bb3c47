import json

import pytest

from bet_routing.formats import plan_json, read_day, read_plan, solution_text
from bet_routing.model import Itinerary, Reload, Visit, evaluate
from tests.formats.files import put, refusal

STOPS = """id,type,weight_kg,pallets,service_min,window,charger_kw,lat,lon
north,depot,,,,06:00-20:00,100,52.5,4.9
south,depot,,,,06:00-20:00,100,52.3,4.9
a,delivery,100,4,10,09:00-15:00,,52.4,5.0
b,delivery,100,3,10,,,52.4,4.8
"""
FLEET = """
[[trucks]]
name = "van"
[[trucks]]
name = "rigid"
start = "south"
end = "north"
start_soc = 0.5
max_trips = 4
reload_min = 20
capacity = {pallets = 5}
cost_per_hour = 30
plates = ["AB-12"]
"""
NORTH, SOUTH, A, B = range(4)
ROUTES = [
    (Visit(A), Reload(NORTH, charge_kwh=7.5), Visit(B)),
    (Reload(SOUTH), Visit(A), Reload(SOUTH), Visit(B), Reload(NORTH)),
    (Reload(NORTH), Visit(A), Visit(SOUTH, True), Reload(NORTH), Visit(B), Reload(SOUTH)),
]


@pytest.fixture
def day(tmp_path):
    put(tmp_path, "fleet.toml", FLEET)
    return read_day(put(tmp_path, "stops.csv", STOPS))


def calls(itinerary):
    return [(visit.site, visit.charger) for visit in itinerary.visits]


@pytest.mark.parametrize("visits", ROUTES)
def test_a_plan_reads_back_with_its_reloads_times_and_cost(day, tmp_path, visits):
    plan = evaluate(day, [Itinerary(1, visits, departure_min=17.0)])
    assert plan.ok and plan.routes[0].stops[0].departure_min == 17
    assert evaluate(day, read_plan(day, put(tmp_path, "plan.json", plan_json(day, plan)))) == plan
    (again,) = read_plan(day, put(tmp_path, "plan.sol", solution_text(day, plan)))
    assert calls(again) == calls(plan.itineraries[0])


def test_plan_json_holds_cost_duty_and_loads(day):
    content = json.loads(plan_json(day, evaluate(day, [Itinerary(1, ROUTES[0])])))
    totals, (route,) = content["totals"], content["routes"]
    assert totals["cost"] == route["costs"]["time"] == pytest.approx(route["duty_min"] / 2)
    assert [stop["loads"]["pallets"] for stop in route["stops"]] == [4, 0, 3, 0, 0]
    assert (route["stops"][2]["type"], route["stops"][2]["charge_kwh"]) == ("depot", 7.5)


@pytest.mark.parametrize(
    ("ids", "sites"),
    [
        ("a north b", [A, NORTH, B]),
        ("south a north b north", [A, NORTH, B]),
        ("north a b south", [NORTH, A, B, SOUTH]),
        ("south south a north north", [SOUTH, A, NORTH]),
    ],
)
def test_a_table_tells_a_plates_own_depots_from_its_reloads(day, tmp_path, ids, sites):
    text = "truck,id\n" + "".join(f"ab-12,{id_}\n" for id_ in ids.split())
    (itinerary,) = read_plan(day, put(tmp_path, "plan.csv", text))
    assert itinerary.truck_type == 1 and calls(itinerary) == [(site, False) for site in sites]


def test_a_route_from_another_depot_is_refused_or_moved_with_a_warning(day, tmp_path):
    text = plan_json(day, evaluate(day, [Itinerary(0, (Visit(A),))]))
    path, said = put(tmp_path, "plan.json", text.replace('"van"', '"rigid"')), []
    assert 'starts at "north", but trucks of type rigid' in refusal(read_plan, day, path)
    (itinerary,) = read_plan(day, path, on_unknown=said.append)
    assert calls(itinerary) == [(A, False)] and len(said) == 1
