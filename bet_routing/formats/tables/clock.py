"""Times of day as people write them, with or without a date."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from bet_routing.formats.faults import CellError

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = (
    r"(?:[a-z]{3,9},? )?(?P<date>\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}"
    r"|\d{1,2}[- ][a-z]{3,9}[- ]\d{2,4}|[a-z]{3,9}\.? \d{1,2},? \d{4})(?:,? |t)"
)
_CLOCK = re.compile(
    rf"(?:{_DATE})?(?P<hour>\d\d?)"
    r"(?:(?P<mark>[:.h])(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|(?P<word>uhr|hrs))?"
    r"(?: ?(?P<zone>z|utc|gmt|[+-](?:0\d|1[0-4]):?[03]0))?"
)
_WORDS = {"noon": "12:00", "midday": "12:00", "midnight": "00:00"}
_MAX_HOUR = 47


class Clock(NamedTuple):
    """A time of day."""

    after_midnight_min: float
    date: str = ""  # as written
    zone: str = ""
    may_be_pm: bool = False  # such as `3:00`


def parse_clock(text: str) -> Clock:
    """Read `8:00`, `08:00:00`, `8 AM`, `8.30 pm`, `8h30` or any of them after a date."""
    text = " ".join(unicodedata.normalize("NFKC", text[:80]).lower().split()).removeprefix("'")
    found = _CLOCK.fullmatch(_WORDS.get(text, text))
    if not found or not (found["half"] or found["word"] or found["mark"] in (":", "h")):
        raise CellError("is not a time of day. Write it as 14:30 or 2:30 PM.")
    hour, zone = int(found["hour"]), found["zone"] or ""
    is_range = zone.startswith("-") and not (found["date"] or found["second"])
    if hour > _MAX_HOUR or (found["half"] == "a" and hour > 12) or is_range:
        raise CellError("is not a time of day. Write it as 14:30 or 2:30 PM.")
    may_be_pm = not found["half"] and 1 <= hour < 12 and not found["hour"].startswith("0")
    if found["half"] and hour <= 12:
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    minutes = 60 * hour + int(found["minute"] or 0) + float(found["second"] or 0) / 60
    zone = "utc" if zone and not zone.strip("+-0:zutcgm") else zone.replace(":", "")
    return Clock(minutes, found["date"] or "", zone, may_be_pm)


def day_numbers(dates: Iterable[str]) -> dict[str, int] | None:
    """Each date's day, counted from the first; None if they are not on one day or two in a row.

    Whether the day or the month comes first need not be asked: only one order keeps them so close.
    """
    written = set(dates)
    for day_first in (False, True):
        with suppress(ValueError):
            days = {text: _date(text, day_first).toordinal() for text in written}
            first = min(days.values(), default=0)
            if all(day - first <= 1 for day in days.values()):
                return {text: day - first for text, day in days.items()}
    return None


def _date(text: str, day_first: bool) -> date:
    numbers = [int(part) for part in re.findall(r"\d+", text)]
    if name := re.search("[a-z]{3}", text):
        (day, year), month = numbers, _MONTHS.index(name[0]) + 1
    elif numbers[0] > 31:
        year, month, day = numbers
    else:
        month, day, year = numbers
        month, day = (day, month) if day_first else (month, day)
    return date(year + 2000 * (year < 100), month, day)
