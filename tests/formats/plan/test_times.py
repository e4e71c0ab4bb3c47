"""Breaks and stated times in plan.json, stops.csv and routes.geojson."""

import csv
import datetime as dt
import io
import json
import math
from dataclasses import replace

import pytest

from bet_routing import check
from bet_routing.formats import plan_json, read_plan, routes_geojson, stops_csv, stops_frame
from bet_routing.model import Break, Charging, Drivers, Plan, Rules, Times, Visit, evaluate
from bet_routing.model.plan import Call, Schedule
from bet_routing.model.verification.drive import drive
from tests.days import charger, delivery, depot, itinerary, line_day, truck
from tests.formats.files import as_csv, as_xlsx, put

DAY = line_day(
    [(100, charger("C", lat=1.0, lon=5.0)), (200, delivery("A", service_min=20, lat=2.0, lon=5.0))],
    [truck(battery_kwh=380)],
    depot=depot("yard", latest_min=780, lat=0.0, lon=5.0),
    drivers=Drivers(rules="eu"),
    clock_origin_min=22 * 60,
)
LEAVES_MIN, CHARGE_KWH = 1 / 3, 20 + 1 / 7
BREAKS = Break(100 + LEAVES_MIN, 121), Break(391, 421)


def plan_with_breaks():
    """It rests at C until 121, leaves A at 241, and rests again 150 km along the way home."""
    calls = (
        Call(Visit(1, True), -math.inf, CHARGE_KWH, 121),
        Call(Visit(2), -math.inf, 0),
        Call(Visit(0), -math.inf, 0),
    )
    return Plan((drive(DAY, Schedule("t-1", 0, LEAVES_MIN, calls, BREAKS)),), (), ())


PLAN = plan_with_breaks()


def read(folder, content, day=DAY, **options):
    (only,) = read_plan(day, put(folder, "plan", content), **options)
    return only


def rows_of(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def test_plan_json_says_when_and_where_each_break_falls():
    at_charger, roadside = json.loads(plan_json(DAY, PLAN))["routes"][0]["breaks"]
    assert (at_charger["id"], at_charger["stop"], at_charger["roadside"]) == ("C", 1, False)
    assert roadside == {
        "start": "04:31 +1d", "end": "05:01 +1d", "start_min": 391, "end_min": 421, "stop": 3,
        "id": "yard", "roadside": True, "share_of_leg": 0.75,
    }  # fmt: skip


def test_plan_json_gives_back_its_times_and_amounts_to_the_last_bit(tmp_path):
    found = read(tmp_path, plan_json(DAY, PLAN))
    assert found.timetable == PLAN.routes[0].itinerary.timetable
    assert found.timetable.stops[1] == Times(1, 100 + LEAVES_MIN, 121)
    assert (found.timetable.breaks, found.visits[0].charge_kwh) == (BREAKS, CHARGE_KWH)


@pytest.mark.parametrize(
    "edit",
    [
        lambda route: route["stops"][1].pop("start_min"),
        lambda route: route["stops"][2].update(departure_min="12:00"),
        lambda route: route["stops"][2].update(departure_min=True),
        lambda route: route["stops"][2].update(start_min=math.nan),
        lambda route: route["stops"].pop(),
        lambda route: route["stops"].insert(2, {**route["stops"][2], "id": "cancelled"}),
        lambda route: route.update(breaks="lunch"),
        lambda route: route["breaks"].append(None),
        lambda route: route["breaks"][0].update(end_min=5),
        lambda route: route["breaks"][0].update(end_min=400),
    ],
)
def test_a_spoilt_time_leaves_the_route_without_a_timetable(tmp_path, edit):
    content = json.loads(plan_json(DAY, PLAN))
    edit(content["routes"][0])
    found = read(tmp_path, json.dumps(content), on_unknown=lambda _: None)
    assert (found.timetable, found.sequence) == (None, (2,))


def test_times_that_count_from_another_clock_are_not_kept(tmp_path):
    assert read(tmp_path, plan_json(DAY, PLAN), replace(DAY, clock_origin_min=0)).timetable is None


def test_the_table_shows_a_break_on_the_row_of_its_stop_or_of_the_next():
    frame = stops_frame(DAY, PLAN)
    assert list(frame["breaks"]) == [
        "",
        "23:40-00:01 +1d here",
        "",
        "04:31 +1d-05:01 +1d at the roadside, about 150.0 km after A",
    ]
    assert list(frame["break_min"]) == pytest.approx([0, 21 - LEAVES_MIN, 0, 30])
    assert "93.2 mi after A" in stops_frame(DAY, PLAN, "imperial")["breaks"][3]


def test_the_table_gives_back_its_rounded_times_as_a_guide(tmp_path):
    found = read(tmp_path, stops_csv(DAY, PLAN))
    assert found.timetable.stops == ((0, 0, 0), (1, 100, 121), (2, 221, 241), (0, 471, 471))
    assert found.timetable.is_rounded and found.timetable.charges_kwh == (0, 20.14, 0, 0)
    assert found.visits == (Visit(1, True), Visit(2))


def test_times_survive_a_spreadsheet_and_a_row_without_them_drops_the_guide(tmp_path):
    rows = rows_of(stops_csv(DAY, PLAN))
    start = rows[0].index("start")
    rows[1][start], rows[2][start], rows[3][start] = "10:00:00 PM", dt.time(23, 40), "1:41"
    assert [t.start_min for t in read(tmp_path, as_xlsx(plan=rows)).timetable.stops[:3]] == [
        0, 100, 221,
    ]  # fmt: skip
    rows[2][start] = ""
    assert read(tmp_path, as_csv(rows)).timetable is None


@pytest.mark.parametrize(
    ("cell", "leaves_min"), [("09:30", 90.25), ("08:45", 45), ("", 90.25), ("12:00", 90.25)]
)
def test_a_departure_in_the_table_is_kept_unless_it_is_empty_or_too_late(
    tmp_path, cell, leaves_min
):
    order = delivery("A", earliest_min=100.25, latest_min=200)
    day = line_day([(10, order)], rules=Rules(flexible_start=True))
    rows = rows_of(stops_csv(day, evaluate(day, [itinerary(day, "A")])))
    rows[1][rows[0].index("departure")] = cell
    plan = check(day, put(tmp_path, "stops.csv", as_csv(rows)))
    assert plan.ok and plan.routes[0].stops[0].departure_min == leaves_min


def test_the_map_file_puts_a_roadside_break_on_the_road():
    def places(shapes):
        features = json.loads(routes_geojson(DAY, PLAN, shapes))["features"]
        return [
            f["geometry"]["coordinates"] for f in features if f["properties"]["type"] == "break"
        ]

    assert places({}) == [[5, 1], [5, 0.5]]
    # A road that first runs a degree further north is four degrees long.
    assert places({(2, 0): [(3.0, 5.0)]}) == [[5, 1], [5, 1]]


def test_a_plug_that_is_handed_over_to_the_instant_survives_both_files(tmp_path):
    """Each truck takes the 100 kWh that it lacks at 73 kW. The second leaves that much later."""
    orders = [(200, delivery(name, service_min=20)) for name in "AB"]
    day = line_day(
        [(150, charger("C", 73, plugs=1)), *orders],
        [truck(battery_kwh=300, cost_per_hour=60)],
        depot=depot("yard", latest_min=900),
        drivers=Drivers(rules="eu"),
        charging=Charging(max_minutes=120, max_soc=1),
    )
    plan = evaluate(day, [itinerary(day, "*C A"), itinerary(day, "*C B")])
    first, second = (route.stops for route in plan.routes)
    assert plan.ok and second[0].departure_min == pytest.approx(60 * 100 / 73)
    assert second[1].start_min == pytest.approx(first[1].departure_min, abs=1e-9)
    assert check(day, put(tmp_path, "plan.json", plan_json(day, plan))) == plan
    from_table = check(day, put(tmp_path, "stops.csv", stops_csv(day, plan)))
    assert from_table.ok and from_table.cost == pytest.approx(plan.cost)
    rows = rows_of(stops_csv(day, plan))
    rows[5][rows[0].index("departure")] = "10:00"
    edited = check(day, put(tmp_path, "stops.csv", as_csv(rows)))
    assert edited.ok and edited.routes[1].stops[0].departure_min == 120
