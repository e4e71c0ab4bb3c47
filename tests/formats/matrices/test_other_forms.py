import json
from itertools import permutations

import numpy as np
import pytest

from bet_routing.formats import limits, read_day
from tests.formats.files import SERVICE, TRUCKS, YARD, as_csv, as_xlsx, put, refusal, said

STOPS = "id,kg,lat,lon\na,5,52.40,4.85\nb,7,52.35,4.95\n"
IDS, PLACES = ["yard", "a", "b"], [[4.89, 52.37], [4.85, 52.40], [4.95, 52.35]]
METRES = np.array([[0, 6100, 6900], [6800, 0, 11300], [6200, 12600, 0]], dtype=float)
SECONDS = np.array([[0, 540, 660], [630, 0, 960], [570, 1110, 0]], dtype=float)
PAIRS = list(permutations(range(3), 2))


def legs(header, metres=1, seconds=1, ids=IDS, pairs=PAIRS):
    rows = ([ids[a], ids[b], METRES[a, b] / metres, SECONDS[a, b] / seconds] for a, b in pairs)
    return [header.split(","), *rows]


def answer(order=(0, 1, 2), metres=1, **more):
    cells, points = np.ix_(order, order), [{"location": PLACES[at]} for at in order]
    matrices = {
        "distances": (METRES[cells] / metres).tolist(),
        "durations": SECONDS[cells].tolist(),
    }
    return json.dumps({**matrices, "sources": points, "destinations": points, **more})


def day_with(folder, content, stops=STOPS, fleet=""):
    put(folder, "stops.csv", stops)
    put(folder, "fleet.toml", TRUCKS + YARD + SERVICE + fleet)
    both = put(folder, "roads", content)
    return read_day(folder, distances=both, durations=both)


PLAIN = as_csv(legs("from,to,metres,seconds"))
LONGER = "origin_id,destination_id,Distance (km),Travel time (min)"
GERMAN = as_csv(legs("Von,Nach,Entfernung km,Fahrzeit Min", 1000, 60), ";")
FORMS = {
    "legs": PLAIN,
    "legs in other units": as_csv(legs(LONGER, 1000, 60)),
    "legs in German": f"Wege\n\n{GERMAN}".replace(".", ",").encode("utf-16"),
    "legs in French": as_csv(legs("Départ,Arrivée,Distance,Durée")).encode("cp1252"),
    "legs by position": as_csv(legs("from,to,distance,duration", ids="012", pairs=PAIRS[::-1])),
    "legs in a workbook": as_xlsx(legs=legs("from,to,m,s")),
    "legs of a cancelled order": PLAIN + "gone,a,1,1\n",
    "legs with an id in two cases": PLAIN.replace("yard", "YARD", 1),
    "osrm": answer(code="Ok"),
    "osrm in another order": answer((2, 0, 1)),
    "osrm with no points": answer(sources=None),
    "openrouteservice in km": answer(metres=1000, metadata={"query": {"units": "km"}}),
}  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_one_file_gives_both_matrices(tmp_path, form):
    day = day_with(tmp_path, FORMS[form])
    assert np.allclose(day.distance_m, METRES) and np.allclose(day.duration_s, SECONDS)
    assert not said(day.cautions, "no row for")


def test_two_tables_of_three_columns(tmp_path):
    day_with(tmp_path, PLAIN)
    rows = legs("from,to,value,value")
    put(tmp_path, "distances.csv", as_csv(row[:3] for row in rows))
    put(tmp_path, "durations.csv", as_csv([*row[:2], row[3]] for row in rows))
    assert read_day(tmp_path).duration_s.tolist() == SECONDS.tolist()


def test_legs_that_are_not_listed_are_said(tmp_path):
    day = day_with(tmp_path, as_csv(legs("from,to,m,s", pairs=PAIRS[:-1])))
    assert day.distance_m[2, 1] == np.inf and said(day.cautions, "no row for 1 leg")
    day = day_with(tmp_path, as_csv(legs("from,to,m,s", pairs=[(0, 1), (0, 2), (1, 2)])))
    assert day.distance_m[2, 1] == 11300 and said(day.cautions, "one way only")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (PLAIN + "a,b,1,960\n", 'from "a" to "b" is given again'),
        (PLAIN.replace("6100.0", "far"), 'row 2, column metres: "far" is not a number'),
        (PLAIN.replace("6100.0", "-1"), "is negative"),
        (PLAIN.replace("6100.0", "6,100"), "stray delimiter"),
        (PLAIN.replace("b,", "c,"), 'no row for "b"'),
        (PLAIN.replace("seconds", "toll"), "no column holds the duration"),
        (as_csv(legs("from,to,distance,duration", 1000, 60)), "kilometres or miles and minutes"),
        (answer()[:-9], "not valid JSON"),
        (answer((0, 1)), 'no point of its own at "b"'),
        (answer(distances=None), "annotations=distance,duration"),
        (answer(distances=[[0, "far"]]), "rows of one length"),
        ('{"code": "TooBig", "message": "Too many"}', 'refusal, not a matrix: "Too many"'),
        ('{"sources_to_targets": []}', "Valhalla"),
    ],
    ids=lambda value: value if len(value) < 45 else "",
)
def test_a_bad_file_is_refused_by_its_cause(tmp_path, content, cause):
    assert cause in refusal(day_with, tmp_path, content)


@pytest.mark.parametrize(
    ("start", "limit"),
    [(PLAIN, "MAX_LEG_BYTES"), (answer(), "MAX_JSON_MATRIX_BYTES")],
    ids=["legs", "json"],
)
def test_a_file_past_its_limit_is_refused_unread(tmp_path, start, limit):
    day_with(tmp_path, start)
    with (path := tmp_path / "roads").open("ab") as file:
        file.truncate(getattr(limits, limit) + 1)
    message = refusal(read_day, tmp_path, distances=path, durations=path)
    assert f"limit of {getattr(limits, limit) // limits.MB} MB" in message


def test_too_many_legs_are_refused_before_any_is_parsed(tmp_path):
    assert "2,000,000 legs" in refusal(day_with, tmp_path, PLAIN + "x\n" * (limits.MAX_LEGS + 99))


def test_a_rows_second_order_shares_the_roads_of_its_first(tmp_path):
    day = day_with(tmp_path, PLAIN, "id,delivery_kg,pickup_kg\na,5,6\nb,7,\n")
    assert day.distance_m.tolist() == METRES[np.ix_([0, 1, 1, 2], [0, 1, 1, 2])].tolist()


@pytest.mark.parametrize("content", [answer(), answer(sources=None)], ids=["points", "no points"])
def test_a_matrix_by_order_may_cover_skipped_rows(tmp_path, content):
    day = day_with(tmp_path, content, fleet='[skip]\nid = "a"')
    assert day.distance_m.tolist() == [[0, 6900], [6200, 0]]


def test_a_matrix_matched_by_row_numbers_is_a_caution(tmp_path):
    content = as_csv(legs("from,to,m,s", ids=["yard", "2", "3"]))
    day = day_with(tmp_path, content, "kg\n5\n7\n")
    assert day.distance_m.tolist() == METRES.tolist() and said(day.cautions, "row numbers")
