import math
import re

import pytest
import vrplib

from bet_routing.formats import read_day, read_plan, solution_text
from bet_routing.model import Itinerary, Rule, Visit, evaluate
from tests.formats.files import FORMAT1, put, refusal
from tests.formats.samples import SCHNEIDER

NODES = """EDGE_WEIGHT_TYPE: EUC_2D
DIMENSION: 3
VEHICLES: 3
NODE_COORD_SECTION
1 0 0
2 3 4
3 2 2
DEMAND_SECTION
1 0
2 6
3 6
"""
WINDOWS = "TIME_WINDOW_SECTION\n1 0 99\n2 0 99\n3 0 99\n"
MIXED = f"""TYPE: HFVRP
{NODES}CAPACITY_SECTION
1 6
2 12
3 6
VEHICLES_FIXED_COST_SECTION
1 100
2 500
3 100
VEHICLES_UNIT_DISTANCE_COST_SECTION
1 50
2 200
3 50
"""
TRIPS = f"""TYPE: MTVRPTWR
CAPACITY: 6
{NODES}{WINDOWS}RELEASE_TIME_SECTION
1 0
2 0
3 40
VEHICLES_RELOAD_DEPOT_SECTION
1 1
2 1
3 1
"""
SKILLS = f"""TYPE: SDVRPTW
CAPACITY: 12
{NODES}{WINDOWS}VEHICLES_ALLOWED_CLIENTS_SECTION
1 2
2 2 3
3 2
"""


def day_of(folder, text, **options):
    return read_day(put(folder, "instance.vrp", text), **options)


def checked(day, folder, text):
    return evaluate(day, read_plan(day, put(folder, "plan.sol", text)))


def test_like_vehicles_are_one_type_and_route_k_is_vehicle_ks(tmp_path):
    day = day_of(tmp_path, MIXED)
    assert [(truck.count, truck.payload_kg) for truck in day.trucks] == [(2, 6), (1, 12)]
    plan = checked(day, tmp_path, "Route #1:\nRoute #2: 2\nRoute #3: 1")
    assert plan.ok and plan.cost == pytest.approx(5 + 2 * 2 * math.sqrt(8) + 1 + 0.5 * 10)
    assert solution_text(day, plan).startswith("Route #1:\nRoute #2: 2\nRoute #3: 1\nCost: 22.31")
    renamed = evaluate(day, [Itinerary(1, (Visit(1), Visit(2)), "mine")])
    assert solution_text(day, renamed).startswith("Route #1:\nRoute #2: 1 2\nRoute #3:\n")


def test_a_depot_in_a_route_is_a_reload_that_waits_for_the_goods(tmp_path):
    day = day_of(tmp_path, TRIPS)
    plan = checked(day, tmp_path, "Route #1: 1 0 2")
    assert plan.ok and plan.routes[0].stops[-1].arrival_min == pytest.approx(40 + 2 * 2.8)
    assert solution_text(day, plan) == "Route #1: 1 0 2\nRoute #2:\nRoute #3:\nCost: 156\n"


def test_a_vehicle_serves_only_its_allowed_clients(tmp_path):
    day = day_of(tmp_path, SKILLS)
    assert checked(day, tmp_path, "Route #2: 1 2").ok
    broken = checked(day, tmp_path, "Route #3: 1 2").violations
    assert [(each.id, each.rule) for each in broken] == [("3", Rule.ONLY_TRUCK)]


@pytest.mark.parametrize(
    ("rounding", "km"), [("round", 3), ("dimacs", 2.8), ("exact", 2.828), ("none", math.sqrt(8))]
)
def test_rounding_overrides_the_sets_own(tmp_path, rounding, km):
    for text in (MIXED, TRIPS, SKILLS):
        assert day_of(tmp_path, text, rounding=rounding).leg(0, 2) == pytest.approx((km, km))


def test_rounding_is_for_every_benchmark_and_no_other_day(tmp_path):
    text = SCHNEIDER.replace("30.0", "30.5")
    assert not (day_of(tmp_path, text, rounding="round").distance_m % 1000).any()
    assert "one of round" in refusal(day_of, tmp_path, MIXED, rounding="up")
    assert "for benchmark files" in refusal(read_day, FORMAT1 / "day", rounding="none")


@pytest.mark.parametrize(("name", "km"), [("RC2_10_2", 2.8), ("C101", 2.8), ("mine", 3)])
def test_a_vrptw_keeps_its_stated_rounding_unless_its_set_has_another(tmp_path, name, km):
    day = day_of(tmp_path, f"NAME: {name}\nTYPE: VRPTW\nCAPACITY: 9\n{NODES}{WINDOWS}")
    assert day.leg(0, 2)[0] == pytest.approx(km)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MIXED.replace("VEHICLES: 3", "VEHICLES: 4"), "each of the vehicles 1 to 4"),
        (MIXED.replace("VEHICLES: 3\n", ""), "VEHICLES must give"),
        (MIXED.replace("2 500", "2 -5"), "0 or more"),
        (MIXED + "DEPOT_SECTION\n1\n2\n", "VEHICLES_DEPOT_SECTION is needed"),
        (MIXED + "VEHICLES_DEPOT_SECTION\n1 1\n2 1\n3 2\n", "that DEPOT_SECTION lists"),
        (SKILLS.replace("2 2 3", "2 2"), 'no vehicle for "3"'),
        (SKILLS.replace("2 2 3", "2 2 9"), "node numbers from 1 to 3"),
        (TRIPS.split("VEHICLES_RELOAD")[0], "cut short"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_bad_fleet_is_refused_by_its_cause(tmp_path, text, cause):
    assert cause in refusal(day_of, tmp_path, text)


@pytest.mark.parametrize("name", ["trips", "depots", "skills", "mixed-fleet", "long-routes"])
def test_the_published_solutions_pass_at_their_costs(shared_data, tmp_path, name):
    solutions = sorted((shared_data / name).glob("*.sol"))
    assert solutions
    for path in solutions:
        day, published = read_day(path.with_suffix(".vrp")), vrplib.read_solution(path)
        plan = evaluate(day, read_plan(day, path))
        assert plan.ok, (path, plan.violations[:1])
        text = solution_text(day, plan)
        cost = float(re.search(r"Cost: (.*)", text)[1])
        assert cost == pytest.approx(published["cost"], abs=0.0051), path
        ours = vrplib.read_solution(put(tmp_path, "out.sol", text))["routes"]
        assert ours[: len(published["routes"])] == published["routes"]
