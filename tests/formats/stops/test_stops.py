import datetime as dt
import math
import zipfile
from dataclasses import replace

import pytest

from bet_routing.formats import limits, read_stops
from bet_routing.model import Kind, Site, Units
from bet_routing.model.problem.fleet import DEFAULT_CHARGER_KW
from bet_routing.model.units import KG_PER_LB
from tests.formats.files import CLEAN, TRUCKS, as_csv, as_xlsx, put, refusal, said, stops_of

SITES = (
    Site("depot", Kind.DEPOT, 0, 0, 0, 600, name="Yard"),
    Site("007", Kind.DELIVERY, 9000, 15, 60, 300, name="Café, Olé"),
    Site("A2", Kind.PICKUP, 1250.5, 7.5, -math.inf, 390, 120, name="Müller"),
    Site("C", Kind.CHARGER, charger_kw=60, name="Plaza"),
)
TEXT = as_csv(CLEAN)


def changed(changes, delimiter=","):
    return as_csv([[changes.get(cell, cell) for cell in row] for row in CLEAN], delimiter)


def timed(*spellings):
    return changed(dict(zip(("07:00", "17:00", "08:00", "12:00", "13:30"), spellings, strict=True)))


def headed(*header):
    return as_csv([header, *CLEAN[1:]])


def typed(cell):
    if ":" in cell:
        return dt.time.fromisoformat(cell)
    return float(cell) if cell[:1].isdigit() else cell


BOOK = [[typed(cell) for cell in row] for row in CLEAN]
TIMES = ("07:00", "17:00", "08:00", "12:00", "13:30")
FORMS = {
    "clean": TEXT,
    "mark": TEXT.encode("utf-8-sig"),
    "utf-16": as_csv(CLEAN, "\t").encode("utf-16"),
    "utf-16 with no mark": TEXT.encode("utf-16-le"),
    "windows-1252": TEXT.replace("\n", "\r\n").encode("cp1252"),
    "mac line ends": TEXT.replace("\n", "\r"),
    "separate accents": TEXT.replace("é", "e\u0301"),
    "semicolons": as_csv(CLEAN, ";"),
    "declared delimiter": "sep=;\n" + as_csv(CLEAN, ";"),
    "decimal commas": changed({"1250.5": "1.250,5", "7.5": "7,5", "9000": "9.000"}, ";"),
    "thousands": changed({"1250.5": "1,250.5", "9000": "9,000"}),
    "spaced thousands": changed({"1250.5": "1\u202f250,5", "7.5": "7,5", "9000": "9'000"}, "\t"),
    "units in cells": changed({"9000": "9 tonnes", "15": "15 min", "7.5": "450 s"}),
    "service as a span": changed({"15": "0:15", "7.5": "00:07:30"}),
    "title and gaps": "Orders, Tuesday\n\n" + TEXT.replace("\n", "\n,,,\n\n"),
    "total and repeated header": TEXT + as_csv(CLEAN[:1]) + "Total,,10250.5\n",
    "trailing delimiters": TEXT.replace("\n", ",\n"),
    "extra columns": as_csv([["colour" if row is CLEAN[0] else "a,\nb", *row] for row in CLEAN]),
    "padding": as_csv([[f" {cell}\xa0" for cell in row] for row in CLEAN]),
    "depot last": as_csv([CLEAN[0], *CLEAN[2:], CLEAN[1]]),
    "headers": headed(
        " ID", "Stop Type", "Weight (kg)", "Service time\n[min]", "EARLIEST", "Latest (hh:mm)",
        "Charger (kW)", "Name",
    ),
    "synonyms": headed(
        "Order No.", "Kind", "Kg", "Dwell in minutes", "Window Start", "Due", "ChargerKW",
        "Customer",
    ),
    "pick-up": changed({"pickup": "Pick-up", "delivery": "Drop-off", "charger": "CS"}),
    "linehaul": changed({"pickup": "BACKHAUL", "delivery": "Linehaul"}),
    "short times": timed("7:00", "17:00", "8:00", "12:00", "13:30"),
    "am and pm": timed("7 AM", "5pm", "8:00 a.m.", "12 PM", "1.30\u202fPM"),
    "seconds": timed(*(f"{time}:00" for time in TIMES)),
    "iso dates": timed(*(f"2025-03-04T{time}:00-08:00" for time in TIMES)),
    "us dates": timed(*(f"3/4/2025 {time}" for time in TIMES)),
    "xlsx": as_xlsx(orders=BOOK, formats={"A3": "000"}),
    "xlsx with extra sheets": as_xlsx(
        notes=[["Name", "Ann"], ["Date", 3]], orders=BOOK, empty=[], formats={"A3": "000"}
    ),
    "xlsx of text": as_xlsx(orders=[["Tuesday"], [], *CLEAN]),
}  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_sites(tmp_path, form):
    put(tmp_path, "fleet.toml", TRUCKS)
    stops = stops_of(tmp_path, FORMS[form])
    assert tuple(replace(site, carried=()) for site in stops.sites) == SITES
    assert (stops.clock_origin_min, stops.cautions) == (7 * 60, ())


def test_rows_are_numbered_as_in_the_spreadsheet(tmp_path):
    assert stops_of(tmp_path, "Title\n\n" + FORMS["depot last"]).rows == (7, 4, 5, 6)


HEADER = "id,type,weight_kg,service_min,earliest,latest\n"
DEPOT = "d,depot,,,,\n"
REFUSED = {
    "there is no depot": "id,weight_kg\nd,0\n",
    "no column is understood": "colour,size\nred,3\n",
    "weight_kg or weight_lb is missing": "id,type,Weight (tons)\nd,depot,0\n",
    'The header has "Nr", "Art"': "Nr,Art\nd,depot\nc,charger\n",
    "--weight-unit": "id,type,weight\nd,depot,\na,pickup,5\n",
    "--time-unit": "id,type,weight_kg,service\nd,depot,,\na,pickup,5,10\n",
    "head it earliest_min": HEADER + DEPOT + "a,pickup,5,1,30,\n",
    "Head it charger_kw": "id,type,weight_kg,charger\nd,depot,,1\n",
    "Write it as 08:30": "id,type,kg,earliest_min\nd,depot,,\na,pickup,5,0830\n",
    "could be 1.234 or 1234": "id;type;weight_kg\nd;depot;\na;pickup;1.234\n",
    "35-hour stop. It is probably seconds": HEADER + DEPOT + "a,pickup,5,2100,,\n",
    "seconds (service_s)": HEADER + DEPOT + "".join(f"{n},pickup,5,600,,\n" for n in "abc"),
    "probably hours": HEADER + DEPOT + "".join(f"{n},pickup,5,0.5,,\n" for n in "abc"),
    "earliest_s": "id,type,kg,earliest_min,latest_min\nd,depot,,,\na,pickup,5,3600,7200\n",
    "grams": HEADER + DEPOT + "a,pickup,500000,1,,\n",
    "watts": "id,type,weight_kg,charger_kw\nd,depot,,150000\n",
    "gives no weight": HEADER + DEPOT + "a,pickup,,1,,\n",
    "Did you mean pickup?": HEADER + DEPOT + "a,pikup,1,1,,\n",
    "Write 19:00 for the afternoon": HEADER + DEPOT + "a,pickup,5,1,6:00,7:00\n",
    "not after its start": HEADER + "d,depot,,,08:00,04:00\n",
    "in one style": HEADER + DEPOT + "a,pickup,5,1,13/3/25 9:00,3/13/25 10:00\n",
    "time zone": HEADER + DEPOT + "a,pickup,5,1,2025-03-04T17:00Z,\n",
    "is not a time of day": HEADER + DEPOT + "a,pickup,5,1,08:00-12:00,\n",
    "7 cells under a header of 6": HEADER + DEPOT + "a,pickup,1,250,10,,\n",
    "quotation mark": 'id,type,kg,name\nd,depot,,"Yard\na,pickup,5,x\nb,pickup,5,"Al"\n',
    "could each be weight": "id,type,weight_kg,weight_lb\nd,depot,,\na,pickup,5,7\n",
    "lon is missing": "id,type,weight_kg,lat\nd,depot,,34\n",
    "unknown encoding": (HEADER + "Склад,depot,,,,\n").encode("cp1251"),
    "is empty": "\n\n",
    "old or password-protected": b"\xd0\xcf\x11\xe0" + bytes(100),
    "damaged": as_xlsx(orders=CLEAN)[:900],
    "have the same columns": as_xlsx(monday=CLEAN, tuesday=CLEAN),
    "never saved": as_xlsx(orders=[*CLEAN, ["B", "pickup", 5, 5, "=E3", "=F3"]]),
}  # fmt: skip


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_wrong_or_ambiguous_is_refused_by_its_cause(tmp_path, cause):
    assert cause in refusal(stops_of, tmp_path, REFUSED[cause])


def test_all_faults_come_together_with_row_and_column(tmp_path):
    rows = "a,pickup,-5,1,,\na,pickup,5,x,,\nb,pickup,5,1,12:00,09:00\n"
    message = refusal(stops_of, tmp_path, HEADER + rows)
    for fault in (
        'row 2, column weight_kg: "-5" is negative',
        'row 3, column id: "a" is a duplicate of the id in row 2',
        'row 3, column service_min: "x" is not a number',
        "row 4: the window closes at 09:00, before it opens at 12:00",
        "there is no depot",
    ):
        assert fault in message
    assert len(message.splitlines()) == 5


def test_flags_give_the_unit_only_where_the_header_has_none(tmp_path):
    text = "id,type,weight,service,latest_min\nd,depot,,,\na,pickup,1000,600,90\n"
    stops = stops_of(tmp_path, text, weight_unit="lb", time_unit="s")
    assert stops.sites[1] == Site("a", Kind.PICKUP, 1000 * KG_PER_LB, 10, latest_min=90)
    assert stops.units is Units.IMPERIAL
    stops = stops_of(tmp_path, TEXT, weight_unit="lb", time_unit="s")
    assert (stops.sites, stops.units) == (SITES, Units.METRIC)


def windows(stops):
    return [(site.earliest_min, site.latest_min) for site in stops.sites]


@pytest.mark.parametrize(
    ("evening", "morning"),
    [("", ""), ("2025-01-31 ", "2025-02-01 "), ("31/01/25 ", "01/02/25 "), ("1/2/25 ", "1/3/25 ")],
)
def test_a_shift_across_midnight(tmp_path, evening, morning):
    rows = "d,depot,,,E22:00,M06:00\na,pickup,1,,E23:00,M01:00\nb,pickup,1,,M02:00,M04:00\n"
    rows += "c,pickup,1,,E21:00,E23:30\ne,pickup,1,,,M05:00\nf,pickup,1,,M00:30,\n"
    stops = stops_of(tmp_path, HEADER + rows.replace("E", evening).replace("M", morning))
    assert stops.clock_origin_min == 22 * 60
    expected = [(0, 480), (60, 180), (240, 360), (-60, 90), (-math.inf, 420), (150, math.inf)]
    assert windows(stops) == expected


def test_a_site_open_round_the_clock_is_open_on_both_sides_of_midnight(tmp_path):
    rows = "d,depot,,,22:00,06:00\na,pickup,1,,00:00,23:59\n"
    assert windows(stops_of(tmp_path, HEADER + rows))[1] == (-math.inf, math.inf)


def test_an_order_dated_tomorrow_is_not_taken_for_today(tmp_path):
    rows = "d,depot,,,3/4/25 8:00,3/4/25 16:00\na,pickup,1,,3/5/25 9:00,3/5/25 10:00\n"
    assert windows(stops_of(tmp_path, HEADER + rows))[1] == (1440 + 60, 1440 + 120)


def test_minutes_count_from_shift_start_and_the_shift_lasts_eight_hours(tmp_path):
    text = "id,type,kg,earliest_min,latest\nd,depot,,,\na,pickup,1,30,09:00\n"
    assert windows(stops_of(tmp_path, text)) == [(0, 480), (30, 60)]
    put(tmp_path, "fleet.toml", "[rules]\nshift_start = 06:00:00")
    assert windows(stops_of(tmp_path, text)) == [(0, 480), (30, 180)]


@pytest.mark.parametrize("window", ["9:00-13:00", "9 AM to 1 PM", "09:00 \u2013 13:00", "9am-1pm"])
def test_a_window_in_one_column(tmp_path, window):
    text = f"id,type,kg,Time window\nd,depot,,\na,pickup,1,{window}\n"
    assert windows(stops_of(tmp_path, text))[1] == (60, 300)


def test_columns_maps_a_companys_own_headers(tmp_path):
    text = "Ticket,Move,Gross (lbs),Tare,From,By\nd,depot,,,x,\n7,pickup,100,9,Colton,9:00\n"
    mapping = 'id = "ticket"\ntype = "Move"\nweight = "Gross (lbs)"\nlatest = "By"\nearliest = ""'
    put(tmp_path, "fleet.toml", "[columns]\n" + mapping)
    stops = stops_of(tmp_path, text)
    carried = (("Tare", "9"), ("From", "Colton"))
    assert stops.sites[1] == Site("7", Kind.PICKUP, 100 * KG_PER_LB, latest_min=60, carried=carried)
    assert not said(stops.cautions, "not read")
    assert 'no column is headed "By"' in refusal(stops_of, tmp_path, text.replace("By", "Til"))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (TEXT.replace("latest", "lastest"), 'not read: "lastest"'),
        (HEADER + "d,depot,,30,,\n", "the depot's service time is not used"),
        ("id,type,kg,lat,lon\nd,depot,,-117.4,34\n", "look swapped"),
        ("id,type,kg,lat,lon\nd,depot,,0,0\n", "in the ocean"),
    ],
)
def test_what_is_not_used_is_said(tmp_path, text, warning):
    stops = stops_of(tmp_path, text)
    assert sum(warning in each for each in stops.warnings) == 1
    assert (stops.sites[0].service_min, stops.sites[0].lat) == (0, None)


def test_addresses_coordinates_and_priorities(tmp_path):
    header = "id;type;kg;Street;City;ZIP;Latitude;Lng;Priority\n"
    site = stops_of(tmp_path, header + "d;depot;;1 Elm;Colton;92324;34,055;117.312 W;2").sites[0]
    assert (site.address, site.priority) == ("1 Elm, Colton, 92324", 2)
    assert (site.lat, site.lon) == (34.055, -117.312)


def test_chargers_get_the_default_power_and_keep_their_own(tmp_path):
    sites = stops_of(tmp_path, TEXT, chargers=["007", "A2"]).sites
    assert [site.charger_kw for site in sites] == [0, DEFAULT_CHARGER_KW, 120, 60]
    assert 'no site with the id "Z"' in refusal(stops_of, tmp_path, TEXT, chargers=["Z"])


def test_limits(tmp_path):
    orders = HEADER + DEPOT + "".join(f"{n},pickup,1,,,\n" for n in range(limits.MAX_ORDERS))
    assert len(stops_of(tmp_path, orders).sites) == limits.MAX_ORDERS + 1
    assert "limit is 5,000 orders" in refusal(stops_of, tmp_path, orders + "x,pickup,1,,,\n")
    with (tmp_path / "stops.csv").open("wb") as file:
        file.truncate(limits.MAX_TABLE_BYTES + 1)
    assert "limit of 20 MB" in refusal(read_stops, tmp_path)


def test_a_workbook_is_limited_by_its_unpacked_size(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MB)
    path = put(tmp_path, "stops.xlsx", as_xlsx(orders=CLEAN))
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(limits.MB))
    assert "unpacks to more than the limit of 1 MB" in refusal(read_stops, tmp_path)
