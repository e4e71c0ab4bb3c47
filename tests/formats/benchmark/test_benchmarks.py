import csv
import math

import pytest
import vrplib

from bet_routing.formats import read_day, read_plan, solution_text
from bet_routing.model import Kind, Rules, evaluate
from tests.formats.files import put, refusal
from tests.formats.samples import LKH, PENG, PYVRP, SCHNEIDER, XY


def day_of(folder, text, **options):
    return read_day(put(folder, "instance.dat", text), **options)


def checked(day, folder, text):
    return evaluate(day, read_plan(day, put(folder, "plan", text)))


def test_schneider_by_pencil(tmp_path):
    day = day_of(tmp_path, SCHNEIDER)
    assert day.benchmark and day.rules == Rules(fewest_trucks=True)
    plan = checked(day, tmp_path, "Route #1: 2 1")
    # 100 units out and back on a battery of 80: 20 more, at 2 time units each, after 10 of service.
    assert plan.ok and plan.energy_kwh == pytest.approx(100)
    assert plan.routes[0].stops[-1].arrival_min == pytest.approx(100 + 10 + 20 * 2)
    assert solution_text(day, plan) == "Route #1: 2 1\nCost: 100\n"
    assert checked(day, tmp_path, "Route #1: C1 S1") == plan


def test_consumption_and_speed_leave_the_cost_a_distance(tmp_path):
    text = SCHNEIDER.replace("/80.0/", "/160/").replace("rate /1.0/", "rate /2/")
    plan = checked(
        day_of(tmp_path, text.replace("city /1.0/", "city /2/")), tmp_path, "Route 1: 2 1"
    )
    assert plan.ok and plan.energy_kwh == pytest.approx(100)
    assert plan.routes[0].stops[-1].arrival_min == pytest.approx(50 + 10 + 40 * 2)


def test_pengs_c_is_a_charger_and_negative_demand_a_pickup(tmp_path):
    day = day_of(tmp_path, PENG.encode("utf-16"))
    assert [(site.kind, site.weight_kg) for site in day.sites[1:]] == [
        (Kind.CHARGER, 0),
        (Kind.DELIVERY, 10),
        (Kind.PICKUP, 19),
    ]
    assert (day.trucks[0].battery_kwh, day.sites[1].charger_kw) == (80, 30)


def test_each_dialect_brings_its_rules(tmp_path):
    lkh, pyvrp = day_of(tmp_path, LKH), day_of(tmp_path, PYVRP)
    assert lkh.sites == pyvrp.sites
    assert [(site.id, site.kind, site.weight_kg) for site in lkh.sites[1:]] == [
        ("2", Kind.PICKUP, 4),
        ("3", Kind.DELIVERY, 5),
    ]
    assert lkh.rules == Rules(pickup_only_routes=False, use_all_trucks=True)
    assert pyvrp.rules == Rules(pickup_only_routes=False)
    assert (lkh.trucks[0].count, pyvrp.trucks[0].count) == (1, None)
    assert (lkh.leg(0, 1), pyvrp.leg(0, 1)) == (pytest.approx((2**0.5, 2**0.5)), (1, 1))
    assert lkh.trucks[0].battery_kwh == lkh.shift_end_min == math.inf
    windows = "SERVICE_TIME : 10\nTIME_WINDOW_SECTION\n1 0 99\n2 5 50\n3 0 9\nDEPOT_SECTION"
    timed = day_of(tmp_path, LKH.replace("DEPOT_SECTION", windows))
    assert timed.rules == Rules() and timed.sites[1].terms() == (5, 50, 10)


@pytest.mark.parametrize(
    ("layout", "numbers", "back"),
    [
        ("FULL_MATRIX", "0 1 2\n7 0 3 2\n3 0", 7),
        ("LOWER_ROW", "1\n2 3", 1),
        ("UPPER_ROW", "1 2 3", 1),
        ("LOWER_DIAG_ROW", "0 1 0 2 3 0", 1),
        ("UPPER_DIAG_ROW", "0 1 2 0 3 0", 1),
    ],
)
def test_explicit_matrices(tmp_path, layout, numbers, back):
    explicit = f"EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}\n"
    day = day_of(tmp_path, PYVRP.replace("EUC_2D\n" + XY, explicit))
    assert (day.distance_m / 1000).tolist() == [[0, 1, 2], [back, 0, 3], [2, 3, 0]]


def test_sol_numbers_are_node_numbers_less_one_wherever_the_depot_is(tmp_path):
    text = LKH.replace("DEPOT_SECTION\n1", "DEPOT_SECTION\n3").replace("1 0\n2 4", "1 5\n2 4")
    day = day_of(tmp_path, text)
    plan = checked(day, tmp_path, "Route #1: 0 1")
    assert plan.ok and [stop.id for stop in plan.routes[0].stops] == ["3", "1", "2", "3"]
    written = vrplib.read_solution(put(tmp_path, "out.sol", solution_text(day, plan)))
    assert written == {"routes": [[0, 1]], "cost": pytest.approx(plan.energy_kwh)}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SCHNEIDER.replace("/80.0/", "/0/"), "battery capacity Q must be a number above 0"),
        (SCHNEIDER.split("g inverse")[0], "g is missing"),
        (SCHNEIDER.replace("S1", "C1"), "line 4: the id"),
        (PENG.replace(",B,", ",X,"), "line 5: the type"),
        (LKH.replace("VRPB", "PDPTW"), "TYPE"),
        (LKH.replace("VEHICLES", "DISTANCE"), '"DISTANCE" cannot be honoured'),
        (LKH.replace("DIMENSION : 3", "DIMENSION : 4"), "each of the nodes 1 to 4"),
        (LKH.replace("DIMENSION : 3", "DIMENSION : 999999"), "limit"),
        (LKH.replace("2 -1", "9 -1"), "node numbers from 1 to 3"),
        (LKH.replace("EXACT_2D", "GEO"), "EDGE_WEIGHT_TYPE"),
        (LKH.split("BACKHAUL")[0], "cut short"),
        (PYVRP.replace("2 0\n3 5", "2 1\n3 5"), "both a delivery and a pickup"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_bad_instance_is_refused_by_its_cause(tmp_path, text, cause):
    assert cause in refusal(day_of, tmp_path, text)


def test_flags_apply_or_are_refused(tmp_path):
    assert day_of(tmp_path, LKH, trucks=2).trucks[0].count == 2
    assert "Leave out" in refusal(day_of, tmp_path, LKH, fleet="fleet.toml")


def test_the_published_x_solutions_pass_at_their_costs(shared_data):
    solutions = sorted((shared_data / "vrpb-x").glob("*.sol"))
    assert solutions
    for path in solutions:
        day = read_day(path.with_suffix(".vrp"))
        plan = evaluate(day, read_plan(day, path))
        assert plan.ok and plan.energy_kwh == pytest.approx(vrplib.read_solution(path)["cost"])


def best_known(folder):
    with (folder / "best_known.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert rows
    return rows


def test_the_published_evrptw_solutions_pass_at_their_costs(shared_data, tmp_path):
    published = [row for row in best_known(shared_data / "evrptw") if row["best_known_routes"]]
    assert published
    for row in published:
        day = read_day(shared_data / "evrptw" / f"{row['instance']}.txt")
        routes = row["best_known_routes"].replace(";", " ").split("D0 D0")
        plan = checked(day, tmp_path, "".join(f"Route #{n}: {r}\n" for n, r in enumerate(routes)))
        assert plan.ok and plan.trucks == int(row["trucks"])
        assert plan.energy_kwh == pytest.approx(float(row["best_known"]), abs=0.001)
        assert checked(day, tmp_path, solution_text(day, plan)) == plan


@pytest.mark.parametrize(("name", "suffix"), [("vrpb-gj", "vrpb"), ("vrpbtw", "vrpbtw")])
def test_the_lkh_sets_are_read_with_their_rules(shared_data, name, suffix):
    for row in best_known(shared_data / name):
        day = read_day(shared_data / name / f"{row['instance']}.{suffix}")
        assert day.trucks[0].count >= int(row["trucks"])
        assert day.rules.use_all_trucks is not day.rules.pickup_only_routes is (name == "vrpbtw")
        assert {site.kind for site in day.sites} == {Kind.DEPOT, Kind.DELIVERY, Kind.PICKUP}


def test_pengs_set_is_read(shared_data):
    day = read_day(shared_data / "evrpbtw" / "r201_C25B3.csv")
    assert (len(day.orders), len(day.chargers), day.trucks[0].battery_kwh) == (25, 21, 187.86)
