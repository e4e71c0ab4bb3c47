"""The user's own columns, phones and notes in the exported stops.csv."""

import csv
import datetime
import io
from dataclasses import replace

import pytest

from bet_routing.formats import read_plan, stops_csv, stops_frame
from bet_routing.formats.plan.plan_table import EXPORT_COLUMNS
from bet_routing.formats.tables.csv_out import unguarded
from bet_routing.model import evaluate
from tests.days import delivery, itinerary, line_day

OURS = len(EXPORT_COLUMNS)


def planned(*orders, **fields):
    """The last order is left unserved."""
    day = line_day(list(enumerate(orders, 1)), **fields)
    return day, evaluate(day, [itinerary(day, " ".join(order.id for order in orders[:-1]))])


def exported(day, plan, tmp_path):
    """The file's rows past our own columns, once it has been read back as the same plan."""
    path = tmp_path / "stops.csv"
    path.write_bytes(stops_csv(day, plan))
    again = evaluate(day, read_plan(day, path))
    assert [route.stops for route in again.routes] == [route.stops for route in plan.routes]
    text = io.StringIO(path.read_bytes().decode("utf-8-sig"), newline="")
    return [row[OURS:] for row in csv.reader(text)]


def test_each_order_keeps_its_cells_even_if_unserved(tmp_path):
    day, plan = planned(
        delivery("A", phone="555 0100 x2", carried=(("Ref", "r1"), ("Tag", "a"), ("Tag", "b"))),
        delivery("B", carried=(("Zone", "north"), ("Ref", "r2"))),
        date=datetime.date(2026, 3, 14),
    )
    assert exported(day, plan, tmp_path) == [
        ["date", "phone", "Ref", "Tag", "input_Tag", "Zone"],
        ["2026-03-14", "", "", "", "", ""],
        ["2026-03-14", "555 0100 x2", "r1", "a", "b", ""],
        ["2026-03-14", "", "", "", "", ""],
        ["2026-03-14", "", "r2", "", "", "north"],
    ]


def test_a_day_with_none_has_only_our_columns(tmp_path):
    assert exported(*planned(delivery("A"), delivery("B")), tmp_path)[0] == []


def test_a_header_that_the_plan_reader_would_take_gets_a_prefix(tmp_path):
    taken = ["Truck", "Driver", "Order No.", "Charge", "SEQ", "Kind", "Vehicle type", "Note", "lat"]
    headers = ["input_Truck", *taken]
    # The cells are words that the reader knows as headers, and must not be taken for them.
    orders = [delivery(id_, carried=tuple(zip(headers, headers, strict=True))) for id_ in "ABC"]
    header, _, first, *_ = exported(*planned(*orders), tmp_path)
    assert header == ["input_Truck", "input_input_Truck", *(f"input_{h}" for h in taken[1:])]
    assert first == headers


@pytest.mark.parametrize(
    "text",
    ["=1+1", "+44 20 7946 0001", "007", "@SUM(A1)", "1-2", "12345678901234567", "a;=b", "-5"],
)
def test_a_spreadsheet_neither_runs_nor_converts_them(tmp_path, text):
    order = delivery("A", phone=text, notes=text, carried=((text, text),))
    day, plan = planned(order, delivery("B"))
    header, _, cells, *_ = exported(day, plan, tmp_path)
    for cell in (header[-1], *cells):
        assert "'" in cell and unguarded(cell) == text
    assert stops_frame(day, plan).iloc[1, OURS:].tolist() == [text] * 3


@pytest.mark.parametrize("notes", ['Ring, "twice"\nthen wait', "Gate\nRoute 66: exit 4", ";|" * 99])
def test_free_text_does_not_keep_the_file_from_being_read_back(tmp_path, notes):
    orders = [replace(delivery(id_), notes=notes) for id_ in "ABC"]
    assert exported(*planned(*orders), tmp_path)[2] == [notes]
