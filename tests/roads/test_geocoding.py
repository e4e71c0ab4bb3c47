import csv

import numpy as np
import pytest

from bet_routing.formats import read_day
from bet_routing.model import InputError
from tests.roads.fake_ors import feature
from tests.roads.helpers import expected, matrix, places, run, write_day

DEPOT, MILL, TOWN, ELSEWHERE = places(4)


def review(folder):
    with (folder / "geocoded.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def searches(ors):
    return [request.body["text"][0] for request in ors.answered if "pelias" in request.path]


def test_addresses_are_looked_up_once_and_reach_the_day(tmp_path, ors):
    ors.addresses = {"Yard 2": [feature(*DEPOT, "Yard 2")], "Mühle 1": [feature(*MILL, "=Mühle")]}
    folder = write_day(tmp_path / "day", ["Yard 2", "Mühle 1", "mühle  1", TOWN])
    assert matrix(folder, ors).exit_code == 0
    day = read_day(folder)
    assert [(site.lat, site.lon) for site in day.sites] == [DEPOT, MILL, MILL, TOWN]
    assert np.array_equal(day.distance_m, expected([DEPOT, MILL, MILL, TOWN]))
    assert not review(folder)["A1"]["match"].startswith("=")
    assert matrix(write_day(tmp_path / "next", ["Yard 2", "Mühle 1"]), ors).exit_code == 0
    assert searches(ors) == ["Yard 2", "Mühle 1"]


@pytest.mark.parametrize(
    ("features", "words"),
    [
        ([feature(*TOWN, "Town", layer="locality")], "centre of a town"),
        ([feature(*TOWN, "Mill Road", layer="street")], "only the street"),
        ([feature(*TOWN, "Mill", match_type="fallback")], "fell back"),
        ([feature(*TOWN, "Mill Road 1", confidence=0.6)], "only 0.6"),
        ([feature(*TOWN, "Mill Road 12", housenumber="12")], "another house number"),
        ([feature(*TOWN, "Mill Road 1"), feature(*ELSEWHERE, "Far Mill")], "as well: Far Mill"),
    ],
)
def test_a_doubtful_match_is_used_only_once_accepted(tmp_path, ors, features, words):
    ors.addresses = {"Mill Road 1": features}
    folder = write_day(tmp_path / "day", [DEPOT, "Mill Road 1", MILL])
    result = matrix(folder, ors)
    assert result.exit_code == 0
    assert "row 3 (A1)" in result.stderr
    assert words in result.stderr
    day = read_day(folder)
    assert day.sites[1].lat is None
    assert np.isinf(day.distance_m[0, 1])
    assert any(words in warning for warning in day.warnings)

    path = folder / "geocoded.csv"
    path.write_bytes(path.read_bytes().replace(b",check,", b",ok,"))
    assert matrix(folder, ors).exit_code == 0
    assert np.array_equal(read_day(folder).distance_m, expected([DEPOT, TOWN, MILL]))
    assert len(searches(ors)) == 1


def test_a_review_saved_by_a_german_spreadsheet_is_read_and_kept(tmp_path, ors):
    ors.addresses = {"New 3": [feature(*TOWN, "New 3")]}
    folder = write_day(tmp_path / "day", [DEPOT, "Mühle 1", "New 3"])
    text = "ID;Address;Lat;Lon;Status;Seen by\r\nA1;Mühle 1;49,41;8,69;OK ;Kim\r\n"
    (folder / "geocoded.csv").write_bytes(text.encode("cp1252"))
    assert matrix(folder, ors).exit_code == 0
    assert [(s.lat, s.lon) for s in read_day(folder).sites[1:]] == [(49.41, 8.69), TOWN]
    assert review(folder)["A1"]["Seen by"] == "Kim"


def test_faults_in_the_review_are_named_together(tmp_path):
    folder = write_day(tmp_path / "day", [DEPOT, "a", "b", "c"])
    rows = ["id,address,lat,lon,status", "A1,a,149,8,ok", "A2,b,49,8,maybe", "A3,c,,,ok"]
    (folder / "geocoded.csv").write_text("\n".join([*rows, "A4,d,1,1,ok", "A5,D,2,2,ok"]))
    with pytest.raises(InputError) as caught:
        read_day(folder)
    for fault, row in zip(caught.value.faults, (2, 3, 4, 6), strict=True):
        assert f"geocoded.csv, row {row}" in fault


def test_a_changed_address_does_not_keep_its_old_coordinates(tmp_path, ors):
    ors.addresses = {"Old 1": [feature(*MILL, "Old 1")]}
    folder = write_day(tmp_path / "day", [DEPOT, "Old 1"])
    matrix(folder, ors)
    write_day(folder, [DEPOT, "Nowhere 9"])
    assert "found nothing" in matrix(folder, ors).stderr
    assert np.isinf(read_day(folder).distance_m[0, 1])


def test_a_spent_quota_keeps_the_addresses_found(tmp_path, hosted):
    hosted.addresses = {"a 1": [feature(*MILL, "a 1")], "b 2": [feature(*TOWN, "b 2")]}
    folder = write_day(tmp_path / "day", [DEPOT, "a 1", "b 2"])
    hosted.quota = 1
    assert run("matrix", folder).exit_code == 1
    assert [row["status"] for row in review(folder).values()] == ["ok", "missing"]
    hosted.quota = 2
    assert run("matrix", folder).exit_code == 0
    assert searches(hosted) == ["a 1", "b 2"]


def test_a_server_with_no_geocoder_never_sends_addresses_elsewhere(tmp_path, ors, monkeypatch):
    monkeypatch.setenv("ORS_API_KEY", "synthetic-key")
    result = matrix(write_day(tmp_path / "day", [DEPOT, "a 1", "b 2", MILL]), ors)
    assert result.exit_code == 0
    assert "--geocoder-url" in result.stderr
    paths = [request.path for request in ors.requests if "pelias" in request.path]
    assert paths == ["/ors/pelias/v1/search", "/pelias/v1/search"]


def test_an_estimate_can_use_a_geocoder_of_its_own(tmp_path, ors):
    ors.addresses = {"a 1": [feature(*MILL, "a 1")]}
    folder = write_day(tmp_path / "day", [DEPOT, "a 1"])
    assert "ORS_API_KEY" in run("matrix", folder, "--provider", "estimate").stderr
    assert not ors.requests
    run("matrix", folder, "--provider", "estimate", "--geocoder-url", ors.root)
    assert np.isfinite(read_day(folder).distance_m).all()
