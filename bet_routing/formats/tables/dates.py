"""Dates as people write them, and whether the day or the month comes first."""

import datetime as dt
import re
from collections.abc import Collection
from contextlib import suppress

from bet_routing.formats.faults import CellError
from bet_routing.formats.words import folded, meaning_of

DATE = (
    r"(?:[a-z-]{2,13}\.?,? )?(?P<date>\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}"
    r"|\d{1,2}(?:st|nd|rd|th|\.)?(?: de |[- ])[a-z]{3,10}\.?(?: de |[- ])\d{2,4}"
    r"|[a-z]{3,9}\.? \d{1,2}(?:st|nd|rd|th)?,? \d{4})"
)
"""A pattern for a date in folded text, perhaps after the name of its weekday."""

Calendar = dict[str, dt.date]
"""The day that each date, as written, stands for."""

_WITH_TIME = re.compile(rf"'?{DATE}(?:(?:,? |t)\d\d?:\d\d.*)?")
_EXCEL_DAY_ZERO = dt.date(1899, 12, 30)
_SHORTEST_MONTH_DAYS = 28


def date_text(cell: str) -> str:
    """The date in a cell, without its weekday or time, to be looked up in a `Calendar`."""
    text = re.sub("[年月]", "-", " ".join(folded(cell[:80]).split())).removesuffix("日")
    if re.fullmatch(r"[45]\d{4}", text):  # a spreadsheet's date that has lost its format
        return str(_EXCEL_DAY_ZERO + dt.timedelta(int(text)))
    if re.fullmatch(r"20\d{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    found = _WITH_TIME.fullmatch(text)
    if not found or not calendars([found["date"]]):
        raise CellError("is not a date. Write it as 2026-03-14.")
    return found["date"]


def calendars(texts: Collection[str], day_first: bool | None = None) -> list[Calendar]:
    """The sensible readings of these dates: none, one, or two if they leave the order open."""
    found: list[Calendar] = []
    for order in (False, True) if day_first is None else (day_first,):
        with suppress(ValueError):
            calendar = {text: _date(text, order) for text in texts}
            found += [calendar] * (calendar not in found)
    if len(found) < 2:
        return found
    # Days that lie close together under one order lie months apart under the other.
    close = [each for each in found if span_days(each.values()) < _SHORTEST_MONTH_DAYS - 1]
    if len(close) == 1:
        return close
    return found[1:] if all("." in text for text in texts) else found


def span_days(dates: Collection[dt.date]) -> int:
    """The days from the first of these dates to the last."""
    return (max(dates) - min(dates)).days if dates else 0


def _date(text: str, day_first: bool) -> dt.date:
    numbers = [int(part) for part in re.findall(r"\d+", text)]
    if name := re.search("[a-z]{3,}", text):
        (day, year), month = numbers, int(meaning_of("months", name[0]) or 0)
    elif numbers[0] > 31:
        year, month, day = numbers
    else:
        month, day, year = numbers
        month, day = (day, month) if day_first else (month, day)
    return dt.date(year + 2000 * (year < 100), month, day)
