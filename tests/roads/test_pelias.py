"""Geocoding against the real Pelias API, which calls every one of these matches exact."""

import json

import pytest

from bet_routing.formats import read_day
from matrix_builder.cache import Cache
from matrix_builder.ors.geocoding import Geocoder
from matrix_builder.ors.server import chosen_server
from tests.roads.helpers import places, run, write_day
from tests.roads.pelias import address, running, town

DEPOT, HERE, THERE = places(3)
EASTON = address(HERE, "1", "Mill Road", "43004", locality="Easton", region="Ohio")
WESTON = address(THERE, "1", "Mill Road", "43569", locality="Weston", region="Ohio")


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with running(tmp_path_factory.mktemp("pelias")) as api:
        yield api


@pytest.fixture
def pelias(api):
    api.index.clear()
    return api


def find(pelias, text, path=""):
    geocoder = Geocoder(chosen_server(pelias.url + path))
    with Cache(geocoder.scope) as cache:
        return geocoder.find(text, DEPOT, cache)


@pytest.mark.parametrize("path", ["", "/v1"])
def test_a_users_own_pelias_is_found(pelias, path):
    pelias.index["Mill"] = [EASTON]
    assert find(pelias, "1 Mill Road, Easton", path) == (HERE, "1 Mill Road, Easton, Ohio", "")


@pytest.mark.parametrize(
    "text",
    [
        "1 Mill Road",
        "1 Mill Rd, Ohio",
        "1 Mill Road, 43004",
        "Mill Road 1, ÉASTON",
        "1 Mill Rd Easton OH 43004-1234",
        "Acme Ltd, 1 Mill Road, Unit 4, Easton, Ohio",
    ],
)
def test_an_address_that_names_no_other_place_is_used(pelias, text):
    pelias.index["Mill"] = [EASTON]
    match = find(pelias, text)
    assert (match.place, match.doubt) == (HERE, "")


@pytest.mark.parametrize(
    ("text", "street", "postcode", "areas", "words"),
    [
        ("1 Mill Road, Easton", "Mill Road", "", {"locality": "Weston"}, "is in Weston"),
        ("1 Mill Road Zzyton", "Mill Road", "", {"localadmin": "Weston"}, "is in Weston"),
        ("Via Roma 1, Zzyton", "Via Roma", "", {"locality": "Weston"}, "is in Weston"),
        ("1 Weston Rd, Zzyton", "Weston Road", "", {"locality": "Weston"}, "is in Weston"),
        ("1 Oak St, West Hartford", "Oak Street", "", {"locality": "Hartford"}, "in Hartford"),
        ("1 Oak St, Hartford", "Oak Street", "", {"locality": "West Hartford"}, "West Hartford"),
        ("1 Oak St, New York", "Oak St", "", {"locality": "Troy", "region": "New York"}, "Troy"),
        ("Kirchweg 1, 54597 Zzydorf", "Kirchweg", "54597", {"locality": "Auw"}, "is in Auw"),
        ("Kirchweg 1, 10115 Berlin", "Kirchweg", "14129", {"locality": "Berlin"}, "14129"),
        ("1 Oak St, London SW1A 2AA", "Oak St", "EC1A 1BB", {"locality": "London"}, "EC1A 1BB"),
        ("1 Mill Road, Easton", "Mill Road", "", {}, "names no town"),
    ],
)
def test_a_match_in_another_town_or_postcode_is_doubted(
    pelias, text, street, postcode, areas, words
):
    pelias.index[""] = [address(THERE, "1", street, postcode, **areas)]
    assert words in find(pelias, text).doubt


def test_a_towns_own_name_for_itself_is_no_conflict(pelias):
    pelias.index["Oak"] = [address(HERE, "1", "Oak Street", "80331", locality="Munich")]
    pelias.index["nchen"] = [town(HERE, "Munich")]
    pelias.index["rnberg"] = [town(THERE, "Nuremberg")]
    assert find(pelias, "1 Oak Street, 80331 München").doubt == ""
    assert "is in Munich" in find(pelias, "1 Oak Street, Nürnberg").doubt


def test_the_same_address_in_another_town_is_a_rival_only_if_no_town_was_named(pelias):
    pelias.index["Mill"] = [EASTON, WESTON]
    assert find(pelias, "1 Mill Road, Easton").doubt == ""
    assert "as well: 1 Mill Road, Weston" in find(pelias, "1 Mill Road").doubt


def test_an_earlier_releases_answer_from_another_town_is_not_served(pelias):
    pelias.index["Mill"] = [WESTON]
    answer = [[*THERE, "1 Mill Road, Weston", "address", "exact", 1.0, "1"]]
    with Cache(f"pelias {pelias.url}") as cache:
        query = ["1 mill road, easton", [round(DEPOT.lon, 1), round(DEPOT.lat, 1)]]
        cache.save_address(json.dumps(query), json.dumps(answer))
    assert "is in Weston" in find(pelias, "1 Mill Road, Easton").doubt


def test_only_the_sure_match_reaches_the_day(pelias, tmp_path):
    pelias.index["Mill"] = [EASTON]
    pelias.index["Dock"] = [town(THERE, "Easton")]
    texts = ["1 Mill Road, Easton", "1 Mill Road, Weston", "9 Dock Street, Easton", "2 Lost Lane"]
    folder = write_day(tmp_path / "day", [DEPOT, *texts])
    result = run("matrix", folder, "--provider", "estimate", "--geocoder-url", pelias.url)
    assert result.exit_code == 0
    assert [site.lat for site in read_day(folder).sites[1:]] == [HERE.lat, None, None, None]
    for words in ("is in Easton", "centre of a town", "found nothing"):
        assert words in result.stderr
