import numpy as np
import pytest

from matrix_builder.errors import ServiceError
from matrix_builder.estimate import estimate_matrices
from matrix_builder.findings import judge_links
from matrix_builder.matrices import estimate_roads
from matrix_builder.router import Place
from tests.roads.fake_ors import engine_error
from tests.roads.helpers import build, expected, places

POINTS = places(12)
BAD = POINTS[5]
FAR_ROAD = (BAD.lat + 0.01, BAD.lon)


def assert_only_cut_off(roads, index, words):
    truth = expected(POINTS)
    truth[index, :] = truth[:, index] = np.inf
    truth[index, index] = 0
    assert np.array_equal(roads.distance_m, truth)
    assert np.array_equal(np.isinf(roads.duration_s), np.isinf(truth))
    [finding] = roads.findings
    assert (finding.place, finding.unreachable) == (index, True)
    assert words in finding.message


@pytest.mark.parametrize(
    ("world", "value", "words"),
    [
        ("snapped", {BAD: None}, "no road for trucks is near"),
        ("snapped", {BAD: FAR_ROAD}, "snapped to a road 1,112 m away"),
        ("outside", {BAD}, "outside the router's map"),
        ("islands", {BAD}, "no road leads from the depot to it"),
    ],
)
def test_a_bad_point_costs_only_its_own_row_and_column(ors, world, value, words):
    setattr(ors, world, value)
    assert_only_cut_off(build(ors, POINTS, max_cells=30), 5, words)
    again = build(ors, POINTS)
    assert_only_cut_off(again, 5, words)
    assert (again.requests == 0) == (world != "outside")  # a larger map would mend that one


def test_a_point_that_fails_whole_requests_is_found_by_halving(ors):
    ors.exhausting = {BAD}
    assert_only_cut_off(build(ors, POINTS), 5, "fails on every request")


def test_a_router_that_fails_on_most_points_is_blamed_in_their_place(ors):
    ors.exhausting = set(POINTS[1:])
    with pytest.raises(ServiceError, match="6020"):
        build(ors, POINTS)


def test_a_search_that_is_only_too_large_is_split(ors):
    ors.faults.append(engine_error(500, 6020, "Search exceeds the limit of visited nodes."))
    roads = build(ors, POINTS)
    assert np.array_equal(roads.distance_m, expected(POINTS))
    assert not roads.findings


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (Place(BAD.lon, BAD.lat), f"swapped. Did you mean {BAD.lat}, {BAD.lon}?"),
        (Place(BAD.lat, -BAD.lon), "longitude seems to have the wrong sign"),
        (Place(0, 0), "0, 0"),
    ],
)
def test_a_mistyped_point_is_cut_off_without_a_request(ors, typed, words):
    points = [*POINTS[:5], typed, *POINTS[6:]]
    assert_only_cut_off(build(ors, points), 5, words)
    assert len(ors.requests[0].body["locations"]) == 11
    assert np.isinf(estimate_roads(points).distance_m[0, 5])


def test_of_two_sites_the_depot_is_trusted():
    [finding] = estimate_roads([POINTS[0], Place(BAD.lon, BAD.lat)]).findings
    assert finding.place == 1


def test_a_real_place_that_happens_to_mirror_the_depot_keeps_its_roads():
    cairo, alexandria = Place(30.04, 31.24), Place(31.2, 29.92)
    assert np.isfinite(estimate_roads([cairo, alexandria]).distance_m).all()


def test_a_far_road_can_be_accepted(ors):
    ors.snapped = {BAD: FAR_ROAD}
    roads = build(ors, POINTS, max_snap_m=1200)
    assert np.isfinite(roads.distance_m).all()
    assert not roads.findings


def test_zero_metres_is_no_road_between_distant_sites_but_fine_between_neighbours(ors):
    depot, far, near = Place(49.4, 8.7), Place(49.404, 8.7), Place(49.4001, 8.7)
    ors.snapped = {far: depot, near: depot}
    roads = build(ors, [depot, far, near, POINTS[0]])
    assert roads.distance_m[0, 2] == 0
    assert np.isinf(roads.duration_s[[0, 1, 1, 2], [1, 0, 2, 1]]).all()
    [finding] = roads.findings
    assert (finding.place, finding.other, finding.unreachable) == (1, 0, True)


def test_a_cut_off_depot_is_blamed_in_place_of_every_order(ors):
    ors.islands = {POINTS[0]}
    assert [finding.place for finding in build(ors, POINTS).findings] == [0]


def test_a_place_needs_a_road_to_only_one_of_several_depots():
    networks = np.array([0, 1, 2, 0, 1, 3])
    distance_m = np.where(networks[:, None] == networks, 1000.0, np.inf)
    # Depot 1 serves place 4. Depot 2 and place 5 are each alone.
    assert [found.place for found in judge_links(distance_m, range(6), depots=3)] == [2, 5]


def test_an_estimate_is_the_great_circle_with_a_detour():
    distance_m, duration_s = estimate_matrices([0, 1, np.nan], [5, 5, np.nan])
    assert distance_m[0, 1] == pytest.approx(1.3 * 111_195, abs=1)
    assert duration_s[1, 0] == pytest.approx(distance_m[1, 0] / 1000 / 50 * 3600)
    assert distance_m[2].tolist() == [np.inf, np.inf, 0]
