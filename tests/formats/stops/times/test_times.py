import datetime as dt

import pytest

from tests.formats.files import (
    SERVICE,
    TRUCKS,
    YARD,
    as_csv,
    as_xlsx,
    export_of,
    hours_of,
    orders_of,
    refusal,
    said,
)

NIGHT = TRUCKS + YARD.replace("06:00-18:00", "22:00-06:00") + SERVICE


def timed(header, *rows):
    """An export with these columns of times; `|` sets a row's cells apart."""
    body = [[f"o{number}", 1, *row.split("|")] for number, row in enumerate(rows)]
    return as_csv([["id", "kg", *header.split("|")], *body])


WINDOWS = {
    "1:00-3:00 PM": "13:00-15:00", "11-1 PM": "11:00-13:00", "12:00-2:00 PM": "12:00-14:00",
    "1\u20133pm": "13:00-15:00", "9 to 5": "09:00-17:00", "between 10 and 2": "10:00-14:00",
    "8am-noon": "08:00-12:00", "noon-4": "12:00-16:00", "2:00-4:00": "14:00-16:00",
    "before 12": "-12:00", "by noon": "-12:00", "until 3 p.m.": "-15:00", "<11:30": "-11:30",
    "after 2pm": "14:00-", "after 2": "14:00-", "14:00+": "14:00-", "AM": "-12:00",
    "p.m.": "12:00-", "anytime": "-", "All day": "-", "24h": "-", "2-4h": "14:00-16:00",
    "Morning (8-11)": "08:00-11:00",
    "0800-1230": "08:00-12:30", "8.30-12.00": "08:30-12:00", "8-12 Uhr": "08:00-12:00",
    "ab 14 Uhr": "14:00-", "vormittags": "-12:00", "de 14h à 16h30": "14:00-16:30",
    "avant 11h": "-11:00", "de 9 a 14": "09:00-14:00", "antes de las 12:30": "-12:30",
    "das 08:00 às 12:00": "08:00-12:00", "tussen 8u en 10u30": "08:00-10:30",
    "8-12 AM": "08:00-12:00", "9:00 AM-1:00": "09:00-13:00",
    "dalle 9 alle 13": "09:00-13:00", "2026-03-14 08:00-12:00": "08:00-12:00",
}  # fmt: skip


@pytest.mark.parametrize("text", WINDOWS)
def test_a_window_as_people_say_it(tmp_path, text):
    assert hours_of(export_of(tmp_path, timed("window", text))) == [WINDOWS[text]]


def test_all_those_windows_may_share_a_file(tmp_path):
    assert hours_of(export_of(tmp_path, timed("window", *WINDOWS))) == list(WINDOWS.values())


@pytest.mark.parametrize("time_unit", [None, "min", "s"])
@pytest.mark.parametrize(
    ("rows", "reading"),
    [
        (("800|1230", "1400|1630"), "no colon"),
        (("8|12.5", "14|16.5"), "decimal hours"),
        (("8.00|12.30", "2.00|4.30"), "hours of the day"),
        (("480|750", "840|990"), "minutes after midnight"),
        (("28800|45000", "50400|59400"), "seconds after midnight"),
        (("0.33333333|0.52083333", "0.58333333|0.6875"), "fractions of a day"),
    ],
)
def test_numbers_with_one_sensible_meaning_are_read_and_said(tmp_path, rows, reading, time_unit):
    stops = export_of(tmp_path, timed("ready|due", *rows), time_unit=time_unit)
    assert hours_of(stops) == ["08:00-12:30", "14:00-16:30"] and said(stops.warnings, reading)


def test_minutes_that_fit_the_shift_still_count_from_its_start(tmp_path):
    stops = export_of(tmp_path, timed("ready|due", "0|120", "100|300"), time_unit="min")
    assert hours_of(stops) == ["08:00-10:00", "09:40-13:00"]


@pytest.mark.parametrize(
    ("header", "rows", "cause"),
    [
        ("ready|due", ["600|900"], "(900 is 09:00) or minutes after midnight (900 is 15:00)"),
        ("ready|due", ["0|120"], "no unit"),
        ("earliest_min|latest_min", ["480|720", "780|960"], 'shift_start = "00:00"'),
        ("earliest_min|latest_min", ["480|720"], 'shift_start = "00:00"'),
        ("earliest|latest", ["5:30|8:00 PM"], "opens at 5:30, which could be"),
        ("earliest|latest", ["4:00|5:30", "13:00|14:00"], "closes at 5:30, which could be"),
        ("window", ["08:00-11:00 14:00-16:00"], "more than one window"),
        ("window", ["evening"], "[values.window]"),
    ],
)
def test_times_with_two_meanings_are_refused(tmp_path, header, rows, cause):
    assert cause in refusal(export_of, tmp_path, timed(header, *rows))


def test_the_remedies_work(tmp_path):
    text = timed("earliest_min|latest_min", "480|720")
    assert hours_of(export_of(tmp_path, text, '[rules]\nshift_start = "00:00"')) == ["08:00-12:00"]
    fleet = '[values.window]\n"16:00-18:00" = ["Evening"]'
    assert hours_of(export_of(tmp_path, timed("Slot", "evening"), fleet)) == ["16:00-18:00"]


def test_an_hour_before_dawn_is_the_afternoon_unless_the_file_counts_to_24(tmp_path):
    stops = export_of(tmp_path, timed("earliest|latest", "2:00|4:00 PM", "7:00|11:00"))
    assert hours_of(stops) == ["14:00-16:00", "07:00-11:00"] and said(stops.warnings, "afternoon")
    stops = export_of(tmp_path, timed("earliest|latest", "4:00|22:00"))
    assert hours_of(stops) == ["04:00-22:00"] and said(stops.cautions, "add PM")


def test_windows_outside_an_assumed_shift_show_how_to_set_it(tmp_path):
    options = {"base": TRUCKS + SERVICE, "depot": "52.4,4.9"}
    assert export_of(tmp_path, timed("window", "09:00-12:00"), **options).cautions == ()
    stops = export_of(tmp_path, timed("window", "17:00-19:00"), **options)
    assert said(stops.cautions, "08:00 to 16:00", "1 window", "[[depots]]")


@pytest.mark.parametrize(
    "dates",
    [
        ("2026-03-04", "2026-03-05"), ("04/03/2026", "05/03/2026"), ("3/4/26", "3/5/26"),
        ("Mi 04.03.2026", "Do 05.03.2026"), ("4-Mar-26", "5-Mar-26"), ("20260304", "20260305"),
        ("4 de março de 2026", "5 de março de 2026"), ("March 4th, 2026", "March 5th, 2026"),
        ("46085", "46086"), ("2026-03-04 00:00:00", "2026-03-05 00:00:00"),
    ],
)  # fmt: skip
def test_date_picks_one_day_and_rows_with_none(tmp_path, dates):
    text = timed("Delivery date|Order date", *(f"{date}|2026-03-05" for date in (*dates, "")))
    stops = export_of(tmp_path, text, date="2026-03-05")
    assert (orders_of(stops), stops.date, stops.cautions) == (["o1", "o2"], dt.date(2026, 3, 5), ())
    assert said(stops.warnings, "skipped 1 row", "2026-03-04")
    stops = export_of(tmp_path, text)
    assert (len(orders_of(stops)), stops.date) == (3, None)
    assert said(stops.cautions, "2026-03-04 (1 order), 2026-03-05 (1 order)", "--date")
    assert "2026-03-04 (1 order)" in refusal(export_of, tmp_path, text, date="2026-03-09")


def test_a_bad_cell_of_another_day_is_no_fault(tmp_path):
    text = "id,kg,date\na,heavy,2026-03-04\na,5,2026-03-05\n"
    assert orders_of(export_of(tmp_path, text, date=dt.date(2026, 3, 5)), "weight_kg") == [5]


def test_the_order_of_day_and_month_is_not_guessed(tmp_path):
    assert export_of(tmp_path, timed("date", "03/04/2026")).date is None
    text = timed("date", "03/04/2026", "04/03/2026")
    assert "day_first" in refusal(export_of, tmp_path, text, date="2026-03-04")
    assert orders_of(export_of(tmp_path, text, "day_first = true", date="2026-03-04")) == ["o1"]


def test_a_workbooks_due_date_is_the_day_and_does_not_hide_the_window(tmp_path):
    rows = [
        ["id", "kg", "Due date", "Time window"],
        ["a", 5, dt.datetime(2026, 3, 14), "9:00-11:00"],
    ]
    stops = export_of(tmp_path, as_xlsx(orders=rows))
    assert (hours_of(stops), stops.date) == (["09:00-11:00"], dt.date(2026, 3, 14))


def test_the_dates_in_the_windows_pick_a_day_too(tmp_path):
    rows = (
        "2026-03-13 08:00|2026-03-13 10:00",
        "2026-03-15 09:00|2026-03-15 11:00",
        "2026-03-12 09:00|2026-03-18 07:00",
    )
    text = timed("earliest|latest", *rows)
    stops = export_of(tmp_path, text, date="2026-03-15")
    assert (orders_of(stops), hours_of(stops)) == (["o1", "o2"], ["09:00-11:00", "-"])
    stops = export_of(tmp_path, text)
    assert hours_of(stops) == ["08:00-10:00", "09:00-11:00", "-"] and said(stops.cautions, "--date")


def test_a_night_shift_takes_the_next_morning_and_not_the_one_before(tmp_path):
    days = ("14 02:00", "14 23:00", "15 02:00", "15 23:00")
    rows = [f"2026-03-{day}|2026-03-{day[:-2]}30" for day in days]
    stops = export_of(tmp_path, timed("earliest|latest", *rows), base=NIGHT, date="2026-03-14")
    assert hours_of(stops) == ["23:00-23:30", "02:00 +1d-02:30 +1d"]
    stops = export_of(tmp_path, timed("earliest|latest", *rows[1:3]), base=NIGHT)
    assert (stops.date, stops.cautions) == (dt.date(2026, 3, 14), ())
