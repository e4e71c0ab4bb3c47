import shutil
from itertools import pairwise

import pytest

from bet_routing.formats import read_day
from bet_routing.roads import recorded
from bet_routing.roads.shapes import road_shapes
from matrix_builder.cache import Cache
from matrix_builder.ors.routing import ors_scope
from tests.roads.fake_ors import DROP, HANG, NOT_JSON, RATE_LIMIT, UNAVAILABLE
from tests.roads.helpers import matrix, places, plan_of, run, write_day


def shapes_of(folder, *routes):
    day, notices = read_day(folder), []
    return road_shapes(day, plan_of(day, *routes), notices.append), notices


@pytest.fixture
def folder(tmp_path, ors):
    folder = write_day(tmp_path / "day", places(5))
    matrix(folder, ors)
    ors.requests.clear()
    return folder


def test_a_route_costs_one_request_and_then_none(folder, ors):
    for _ in range(2):
        shapes, notices = shapes_of(folder, [1, 2, 3], [4])
        assert set(shapes) == {(0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (4, 0)}
        a, b = places(5)[1:3]
        assert shapes[1, 2] == (a, (b.lat, a.lon), b)
        assert (len(ors.requests), notices) == (2, [])


def test_long_routes_repeated_sites_and_far_roads_are_all_drawn(tmp_path, ors):
    points = [*places(59), places(59)[-1]]
    ors.snapped = {points[7]: (points[7].lat + 0.004, points[7].lon)}  # 444 m: too far for a route
    folder = write_day(tmp_path / "day", points)
    matrix(folder, ors)
    shapes, notices = shapes_of(folder, range(1, 60))
    assert set(shapes) == set(pairwise([*range(60), 0]))
    assert not notices
    assert max(len(request.body.get("coordinates", [])) for request in ors.requests) == 50


def test_a_leg_with_no_route_costs_only_itself(folder, ors):
    ors.islands = {places(5)[2]}
    shapes, [notice] = shapes_of(folder, [1, 2, 4, 3])
    assert set(shapes) == {(0, 1), (4, 3), (3, 0)}
    assert notice.startswith("2 of 5 legs are drawn as straight lines")


def test_a_limit_on_a_routes_length_is_named_and_not_remembered(folder, ors):
    ors.max_route_m = 1
    shapes, [notice] = shapes_of(folder, [1], [1])
    assert shapes == {} and "maximum_distance" in notice and "no road" not in notice
    assert len(ors.requests) == 3  # the whole route, then each leg once
    with Cache(ors_scope(ors.url)) as saved:  # an earlier release saved the refusal like this
        saved.save_shapes({tuple(places(2)): ()})
    ors.max_route_m = 100_000
    assert set(shapes_of(folder, [1])[0]) == {(0, 1), (1, 0)}


@pytest.mark.parametrize("fault", [DROP, HANG, NOT_JSON, RATE_LIMIT, UNAVAILABLE])
def test_a_failing_service_leaves_what_has_come(folder, ors, monkeypatch, fault):
    shapes_of(folder, [1])
    if fault == HANG:
        monkeypatch.setattr(recorded, "PATIENCE_S", 0.2)
    ors.faults += [fault] * 9
    shapes, [notice] = shapes_of(folder, [1], [2], [4])
    assert set(shapes) == {(0, 1), (1, 0)}
    assert "straight lines" in notice
    assert len(ors.requests) <= 3


def test_replaced_or_estimated_matrices_have_no_shapes(folder, ors):
    distances = folder / "distances.csv"
    distances.write_bytes(distances.read_bytes() + b"\n")
    assert shapes_of(folder, [1]) == ({}, [])
    run("matrix", folder, "--provider", "estimate")
    assert shapes_of(folder, [1]) == ({}, [])
    assert not ors.requests


def test_a_url_from_the_days_folder_never_gets_the_key(folder, ors, monkeypatch):
    monkeypatch.setenv("ORS_API_KEY", "synthetic-key")
    assert shapes_of(folder, [1])[0]
    monkeypatch.setenv("BET_ROUTING_ORS_URL", ors.url)
    assert shapes_of(folder, [2])[0]
    assert [request.key for request in ors.requests] == [None, "synthetic-key"]


def test_a_server_that_only_the_days_folder_names_is_not_contacted(folder, ors, cache):
    shutil.rmtree(cache)
    shapes, [notice] = shapes_of(folder, [1])
    assert (shapes, ors.requests) == ({}, [])
    assert "BET_ROUTING_ORS_URL" in notice


def test_the_hosted_service_is_asked_only_with_a_key(tmp_path, hosted, monkeypatch):
    folder = write_day(tmp_path / "day", places(3))
    run("matrix", folder)
    assert len(shapes_of(folder, [1])[0]) == 2
    monkeypatch.delenv("ORS_API_KEY")
    shapes, [notice] = shapes_of(folder, [1], [2])
    assert len(shapes) == 2
    assert "ORS_API_KEY" in notice
    assert len(hosted.requests) == 2
