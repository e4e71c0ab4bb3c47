"""Drivers, conditions, plugs and heights, from a day's files."""

import re

import pytest

from bet_routing.formats import read_day
from bet_routing.formats.starter import survey
from bet_routing.model import Conditions, Drivers
from tests.formats.files import put, refusal, said

STOPS = """id,type,weight_kg,service_min,window,lat,lon,charger_kw,{header}
yard,depot,,,{hours},47.0,8.0,150,{0}
A,delivery,100,10,,47.1,8.0,,{1}
C,charger,,,,47.2,8.0,300,{2}
"""
WEIGHED = "[[trucks]]\nkwh_per_km = 1\ncurb_kg = 9000\n"


def day_with(folder, fleet="", header="notes", cells=("", "", ""), hours="06:00-18:00", **options):
    put(folder, "stops.csv", STOPS.format(*cells, header=header, hours=hours))
    put(folder, "fleet.toml", fleet if "[[trucks]]" in fleet else WEIGHED + fleet)
    return read_day(folder, **options)


def lunch(window, minutes=30):
    return f'[drivers]\nlunch_min = {minutes}\nlunch_window = "{window}"\n'


def test_the_tables_reach_the_day(tmp_path):
    fleet = (
        'drivetrain_efficiency = 0.9\nregen_efficiency = 0\n[drivers]\nrules = "EU"\n'
        "lunch_min = 45\n[conditions]\ntravel_time_factor = 1.2\nenergy_factor = 1.25\n"
        "window_margin_min = 10\n"
    )
    day = day_with(tmp_path, fleet)
    assert day.drivers == Drivers(rules="eu", lunch_min=45)
    assert day.conditions == Conditions(
        travel_time_factor=1.2, energy_factor=1.25, window_margin_min=10
    )
    assert (day.trucks[0].drivetrain_efficiency, day.trucks[0].regen_efficiency) == (0.9, 0)
    assert day_with(tmp_path, '[drivers]\nrules = "none"').drivers == Drivers()


@pytest.mark.parametrize(
    ("hours", "window", "hours_after_opening"),
    [
        ("06:00-18:00", "11:30-14:00", (5.5, 8)),
        ("06:00-18:00", "11:30 AM to 2 PM", (5.5, 8)),
        ("06:00-18:00", "11:30-2:00", (5.5, 8)),
        ("06:00-18:00", "12-14", (6, 8)),
        ("06:00-18:00", "1:00-2:30", (7, 8.5)),
        ("22:00-08:00", "1:00-2:30", (3, 4.5)),
        ("22:00-08:00", "23:30-02:00", (1.5, 4)),
        ("22:00-08:00", "23:30-2:00", (1.5, 4)),
        ("22:00-08:00", "11:30 PM - 2:00 AM", (1.5, 4)),
    ],
)
def test_the_lunch_window_is_put_on_the_days_clock(tmp_path, hours, window, hours_after_opening):
    day = day_with(tmp_path, lunch(window), hours=hours)
    assert day.drivers.lunch_window == tuple(60 * each for each in hours_after_opening)
    assert not day.cautions


def test_a_lunch_outside_the_depots_hours_is_a_caution(tmp_path):
    day = day_with(tmp_path, lunch("11:30-14:00"), hours="22:00-08:00")
    assert said(day.cautions, "11:30", "none is planned")


@pytest.mark.parametrize(
    ("fleet", "cause"),
    [
        ('[drivers]\nrules = "uk"', 'must be "eu", "us" or "none"'),
        ("[drivers]\nlunch_min = 0.5", "write half an hour as 30"),
        ('[drivers]\nlunch_window = "12:00-14:00"', "as in lunch_min = 30"),
        ("[drivers]\nlunch = 30", "Did you mean lunch_min?"),
        (lunch("noonish"), 'such as "11:30-14:00"'),
        (lunch("14:00-11:30"), "does not end after it starts"),
        (lunch("12:00-12:20"), "too short for a lunch of 30 minutes"),
        ("[conditions]\nenergy_factor = 25", "write 20% more as 1.2"),
        ("[conditions]\ntravel_time_factor = 0.2", "write 20% more as 1.2"),
        ("regen_efficiency = 60", "write 80% as 0.8"),
        ("[[trucks]]\ndrivetrain_efficiency = 0.9", "motor_efficiency and battery_efficiency"),
        ('[[depots]]\nid = "yard"\nplugs = 0', "1 or more"),
        ('[[depots]]\nid = "yard"\nelevation = 40', "elevation_m or elevation_ft"),
    ],
)
def test_a_bad_value_is_one_fault_with_its_remedy(tmp_path, fleet, cause):
    message = refusal(day_with, tmp_path, fleet)
    assert message.count("fleet.toml") == 1 and cause in message


def test_plugs_count_only_at_a_charger(tmp_path):
    day = day_with(tmp_path, header="Plugs", cells=("2.0", "4", ""))
    assert [site.plugs for site in day.sites] == [2, None, None]
    assert said(day.warnings, 'plugs is not used for "A"')
    assert read_day(tmp_path, chargers=iter(["A"])).sites[1].plugs == 4


@pytest.mark.parametrize("bad", ["1.5", "0", "CCS", "1e99"])
def test_a_stored_day_with_a_bad_cell_of_plugs_opens_with_one_plug_there(tmp_path, bad):
    day = day_with(tmp_path, header="plugs", cells=("2", "", bad))
    assert [site.plugs for site in day.sites] == [2, None, 1]
    assert said(day.cautions, f'stops.csv, row 4, column plugs: "{bad}"', "leave it", "1 plug")


@pytest.mark.parametrize(
    ("bad", "remedy"), [("12000", "Check its unit"), ("5 km", "Use one of m, ft"), ("?", "number")]
)
def test_a_stored_day_with_a_bad_height_opens_and_is_flat(tmp_path, bad, remedy):
    day = day_with(tmp_path, header="elevation_m", cells=("10", bad, "900"))
    assert [site.elevation_m for site in day.sites] == [10, None, 900] and not day.has_hills
    assert said(day.cautions, f'stops.csv, row 3, column elevation_m: "{bad}"', remedy)


def test_a_stored_day_with_two_columns_of_heights_opens(tmp_path):
    day = day_with(tmp_path, header="elevation_m,altitude_ft", cells=("3,10", "6,20", "9,30"))
    assert [site.elevation_m for site in day.sites] == [3, 6, 9]
    assert said(day.cautions, "not read", "altitude_ft")


@pytest.mark.parametrize(
    ("header", "fleet", "factor"),
    [
        ("elevation_m", "", 1),
        ("Elevation (ft)", "", 0.3048),
        ("altitude in feet", "", 0.3048),
        ("Hoehe", '[columns]\nelevation_m = "Hoehe"', 1),
        ("ASL ft", '[columns]\nelevation = "ASL ft"', 0.3048),
    ],
)
def test_heights_are_read_in_the_unit_of_their_header(tmp_path, header, fleet, factor):
    day = day_with(tmp_path, fleet, header, ("-10", '"1,200"', "0"))
    assert [site.elevation_m for site in day.sites] == [-10 * factor, 1200 * factor, 0]
    assert day.has_hills and not day.cautions


@pytest.mark.parametrize(
    ("fleet", "cells", "cause"),
    [
        ("", ("", "700", "900"), 'no height for "yard"'),
        ('[[trucks]]\nname = "van"\nkwh_per_km = 1', ("1", "2", "3"), '"van" has no empty weight'),
    ],
)
def test_heights_that_cannot_count_are_a_caution(tmp_path, fleet, cells, cause):
    day = day_with(tmp_path, fleet, "elevation_m", cells)
    assert not day.has_hills and said(day.cautions, "as if it were flat", cause)


def test_a_depot_or_charger_of_the_fleet_file_has_plugs_and_a_height(tmp_path):
    fleet = (
        '[[depots]]\nid = "yard"\nplugs = 3\nelevation_m = 400\n'
        "[[chargers]]\nlat = 47.3\nlon = 8\ncharger_kw = 50\nplugs = 1\nelevation_ft = 1000\n"
    )
    day = day_with(tmp_path, fleet, "elevation_m", ("", "700", "900"))
    assert [(site.plugs, site.elevation_m) for site in day.sites[::3]] == [(3, 400), (1, 304.8)]
    moved = read_day(tmp_path, depot="47.05,8.1")
    assert (moved.sites[0].plugs, moved.sites[0].elevation_m) == (3, None)


def test_the_starter_file_plans_no_breaks_until_its_lines_are_switched_on(tmp_path):
    day_with(tmp_path)
    text = survey(tmp_path / "stops.csv", None, None, None, None).fleet_toml
    put(tmp_path, "fleet.toml", text)
    assert not read_day(tmp_path).has_timetables
    put(tmp_path, "fleet.toml", re.sub(r"(?m)^# (?=rules|lunch_|top_up|\w+_factor)", "", text))
    day = read_day(tmp_path)
    assert day.drivers == Drivers(rules="eu", lunch_min=30, lunch_window=(330, 480))
    assert day.charging.top_up and day.conditions.energy_factor == 1.25
