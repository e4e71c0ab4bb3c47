"""Trips, loads and cost in stops.csv and routes.geojson."""

import json

import pytest

from bet_routing import check
from bet_routing.formats import routes_geojson, stops_csv, stops_frame
from bet_routing.formats.plan.plan_table import EXPORT_COLUMNS
from bet_routing.model import evaluate
from tests.days import delivery, itinerary, line_day, truck
from tests.report.samples import on_globe, plan_of, two_depot_day, two_depot_plan

DAY = on_globe(two_depot_day())
PLAN = two_depot_plan(DAY)


def read_back(tmp_path, day, data):
    (tmp_path / "stops.csv").write_bytes(data)
    return check(day, tmp_path / "stops.csv")


def test_the_table_has_trips_loads_and_cost():
    frame = stops_frame(DAY, PLAN)
    rigid, van = frame[:7], frame[7:]
    assert list(rigid["id"]) == ["north", "A", "P", "north", "C", "B", "north"]
    assert list(rigid["trip"]) == [1, 1, 1, 2, 2, 2, 2]
    assert list(rigid["load_order"].dropna()) == [1, 2, 1]
    assert list(rigid["pallets"].dropna()) == [6, 2, 2.5, 5]
    assert list(rigid["pallets_aboard"]) == [6, 0, 2, 7.5, 5, 0, 0]
    assert list(frame["route_cost"].dropna()) == [100 + 50 + 20, 17.5 + 4]
    assert list(van["windows"]) == ["", "08:00-08:10; 10:00-11:20", ""]
    assert list(van["latest"]) == ["13:00", "11:20", "13:00"]


@pytest.mark.parametrize(
    ("rigid", "van"),
    [("A P north C B", "D"), ("A south B", "D"), ("north A", "D"), ("A north", "D north")],
)
def test_reloads_and_depots_are_read_back(tmp_path, rigid, van):
    plan = evaluate(DAY, [itinerary(DAY, rigid), itinerary(DAY, van, 1)])
    assert read_back(tmp_path, DAY, stops_csv(DAY, plan)) == plan


def test_a_row_moved_below_the_return_joins_the_last_trip(tmp_path):
    rows = stops_csv(DAY, PLAN).splitlines()
    rows.append(rows.pop(5))
    route = read_back(tmp_path, DAY, b"\n".join(rows)).routes[0]
    assert [stop.id for stop in route.stops[1:-1]] == ["A", "P", "north", "B", "C"]


def test_a_capacity_cannot_take_the_place_of_another_column(tmp_path):
    loads = {"truck": 0.125, "=A1": 1}
    day = line_day([(5, delivery("A", loads=loads))], [truck(capacity=loads)])
    plan = plan_of(day, "A")
    header, _, order, _ = stops_csv(day, plan).decode("utf-8-sig").splitlines()
    cells = dict(zip(header.split(","), order.split(","), strict=True))
    assert {name: cells[name] for name in cells.keys() - EXPORT_COLUMNS} == {
        "input_truck": "0.125", "truck_aboard": "0.0", "'=A1": "1", "'=A1_aboard": "0.0",
    }  # fmt: skip
    assert read_back(tmp_path, day, stops_csv(day, plan)) == plan


def test_the_map_file_starts_each_line_at_its_own_depot():
    rigid, van, north, south, *stops = json.loads(routes_geojson(DAY, PLAN))["features"]
    assert van["geometry"]["coordinates"][0] == pytest.approx(south["geometry"]["coordinates"])
    assert north["properties"]["id"] == "north"
    assert (rigid["properties"]["trips"], rigid["properties"]["cost"]) == (2, 170)
    reload = stops[2]["properties"]
    assert (reload["type"], reload["trip"], reload["loads"]) == ("depot", 2, {"pallets": 7.5})
