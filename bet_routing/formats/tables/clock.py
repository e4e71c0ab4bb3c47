"""Times of day as people write them, with or without a date."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from bet_routing.formats.faults import CellError
from bet_routing.formats.tables.dates import DATE
from bet_routing.formats.words import folded, phrases

NOON_MIN = 12 * 60

_MAX_HOUR = 47


class Clock(NamedTuple):
    """A time of day."""

    after_midnight_min: float
    date: str = ""  # as written
    zone: str = ""
    may_be_pm: bool = False  # such as `3:00`
    half: str = ""  # "a" or "p", if AM or PM was written


def parse_clock(text: str) -> Clock:
    """Read `8:00`, `08:00:00`, `8 AM`, `8.30 pm`, `8h30` or any of them after a date."""
    text = plain_words(text[:80])
    if text in phrases("times", "noon"):
        return Clock(NOON_MIN)
    if text in phrases("times", "midnight"):
        return Clock(0.0)
    found = _pattern().fullmatch(text)
    if not found or not (found["half"] or found["word"] or found["mark"] in (":", "h", "u")):
        raise CellError("is not a time of day. Write it as 14:30 or 2:30 PM.")
    hour, zone, half = int(found["hour"]), found["zone"] or "", found["half"] or ""
    is_range = zone.startswith("-") and not (found["date"] or found["second"])
    if hour > _MAX_HOUR or (half == "a" and hour > 12) or is_range:
        raise CellError("is not a time of day. Write it as 14:30 or 2:30 PM.")
    may_be_pm = not half and 1 <= hour < 12 and not found["hour"].startswith("0")
    if half and hour <= 12:
        hour = hour % 12 + (12 if half == "p" else 0)
    minutes = 60 * hour + int(found["minute"] or 0) + float(found["second"] or 0) / 60
    zone = "utc" if zone and not zone.strip("+-0:zutcgm") else zone.replace(":", "")
    return Clock(minutes, found["date"] or "", zone, may_be_pm, half)


def plain_words(text: str) -> str:
    """A cell without case, accents, doubled spaces or a guarding apostrophe."""
    text = folded(unicodedata.normalize("NFKC", text)).replace("\u2019", "'")
    return " ".join(text.split()).removeprefix("'")


def any_time_word(meaning: str) -> str:
    """A pattern for the words of every language that have this meaning in a time."""
    return "|".join(
        re.escape(phrase).replace(r"\ ", "[ -]") for phrase in phrases("times", meaning)
    )


@cache
def _pattern() -> re.Pattern[str]:
    return re.compile(
        rf"(?:{DATE}(?:,? |t))?(?P<hour>\d\d?)"
        r"(?:(?P<mark>[:.hu])(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))?)?"
        rf" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|(?P<word>{any_time_word('oclock')})\.?)?"
        r"(?: ?(?P<zone>z|utc|gmt|[+-](?:0\d|1[0-4]):?[03]0))?"
    )
