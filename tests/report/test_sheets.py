"""What a driver reads: stops, customers, the date and the way there."""

import datetime
import re
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest

from bet_routing.report.navigation import directions
from bet_routing.report.page import report_html
from bet_routing.report.sheets import driver_sheets
from bet_routing.report.wording import Wording
from tests.days import delivery, line_day, pickup
from tests.report.samples import plan_of

HERE, NEXT_DOOR = {"lat": 49.4, "lon": 8.7}, {"lat": 49.4001, "lon": 8.7}


def stops_of(day, route):
    [sheet] = driver_sheets(Wording.of(day, None), plan_of(day, route))
    return [(h.lines[0].mark, *(line.site.id for line in h.lines)) for h in sheet.halts[1:-1]]


@pytest.mark.parametrize(
    ("first", "second", "apart_km", "together"),
    [
        (HERE, HERE, 0, True),
        (HERE, NEXT_DOOR, 0, False),
        (HERE, HERE, 3, False),
        ({"address": "1 Mill Road"}, {"address": "1  MILL road"}, 0.02, True),
        ({"address": "1 Mill Road"}, {"address": "2 Mill Road"}, 0, False),
        ({}, {}, 0, True),
        ({}, {}, 0.02, False),
    ],
)
def test_orders_at_one_place_are_one_stop(first, second, apart_km, together):
    day = line_day([(10, delivery("A", **first)), (10 + apart_km, pickup("B", **second))])
    assert stops_of(day, "A B") == ([("1", "A", "B")] if together else [("1", "A"), ("2", "B")])


def test_a_place_visited_twice_is_two_stops():
    orders = [(10, delivery(id_, **HERE)) for id_ in "ABD"]
    day = line_day([*orders, (20, delivery("C"))])
    assert stops_of(day, "A B C D") == [("1", "A", "B"), ("2", "C"), ("3", "D")]


def test_a_stop_names_its_customer_once_and_keeps_each_orders_own_facts():
    shop = {"name": "Sample Bakery", "address": "1 Mill Road", "phone": "+44 20 0001", **HERE}
    first = replace(delivery("A", 100, service_min=10), notes="Gate 0042\nRing", **shop)
    second = replace(delivery("B", 250, earliest_min=45), notes="Upright", **shop)
    day = line_day([(10, first), (10, second)], date=datetime.date(2026, 3, 14))
    sheet = re.search("<article.*?</article>", report_html(day, plan_of(day, "A B")), re.S)[0]
    assert "Saturday 14 March 2026" in sheet
    stop = " ".join(re.sub("<.*?>", " ", sheet.split("<tbody>")[2]).split())
    assert stop == (
        "1 Sample Bakery 1 Mill Road +44 20 0001 Deliver A Navigate Gate 0042 Ring 08:10 any time "
        "100 kg 97% Deliver B Upright wait to 08:45 from 08:45 08:45 250 kg"
    )


def test_a_link_holds_the_destination_and_nothing_else():
    site = delivery("A", address='1 "Mill" Road&origin=x#y', phone="555", notes="Gate 4471")
    for place, wanted in ((site, site.address), (replace(site, **HERE), "49.400000,8.700000")):
        query = parse_qs(urlsplit(directions(place).link).query)
        assert query == {"api": ["1"], "destination": [wanted]}
    assert directions(delivery("A")) is None


def test_an_address_too_long_for_a_code_still_has_its_link():
    link, code = directions(delivery("A", address="ü" * 5000))
    assert link.endswith("%C3%BC") and not code
