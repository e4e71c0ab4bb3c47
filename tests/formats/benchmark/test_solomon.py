import pytest

from bet_routing.formats import read_day
from tests.formats.files import put, refusal

SOLOMON = """MADE-UP

VEHICLE
NUMBER     CAPACITY
  3         50

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0      0      0      0    200     0
    1      3      4     10     20     40     5
    2      1      1     30      0    100     5
"""


@pytest.mark.parametrize("text", [SOLOMON, SOLOMON.replace("\n", "\r\n").encode("utf-16")])
def test_solomons_text_is_a_benchmark(tmp_path, text):
    day = read_day(put(tmp_path, "made-up.txt", text))
    first, truck = day.sites[1], day.trucks[0]
    assert (day.benchmark, truck.count, truck.payload_kg, day.shift_end_min) == (True, 3, 50, 200)
    assert (first.id, first.weight_kg, first.terms()) == ("1", 10, (20, 40, 5))
    assert day.leg(0, 1) == (5, 5) and day.leg(0, 2)[0] == pytest.approx(2**0.5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SOLOMON[:-9], "line 12: a node needs the 7 values"),
        (SOLOMON.replace("  3         50", ""), "needs a NUMBER and a CAPACITY"),
        ("5\t100\t1\n0\t4\t5\t0\t0\t99\t0\t0\t0\n1\t4\t6\t-9\t9\t60\t9\t2\t0\n", "Li and Lim"),
        ("2 4 50 2\n0 80\n0 80\n1 37 52 0 7 1 2 1 2\n", "Cordeau"),
        ("NAME: x\nTYPE: PDPTW\nSIZE: 11\nROUTE-TIME: 240\n", "Sartori"),
        ('<?xml version="1.0"?>\n<instance>\n<info></info>', "VRP-REP"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_damaged_file_or_another_format_is_refused_by_name(tmp_path, text, cause):
    assert cause in refusal(read_day, put(tmp_path, "made-up.txt", text))
