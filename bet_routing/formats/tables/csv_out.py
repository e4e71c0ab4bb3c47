"""The one writer of CSV that a spreadsheet opens without running or changing anything."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_FORMULA = re.compile(r"\s*[=+\-@'\uff1d\uff0b\uff0d\uff20]|[\t\r\n]")
# A spreadsheet that splits at semicolons or tabs would start a new cell here.
_AFTER_DELIMITER = re.compile(r"(?<=[;\t])(?= *[=+@'-])")
_KEPT_NUMBER = re.compile(r"0|[1-9]\d{0,10}")
_CONVERTED = re.compile(
    rf"[($]?[\d.,/: -]+(e[+-]?\d+|%|\)| ?[ap]m?)?|true|false"
    rf"|{_MONTH}[ /-]?\d+|\d+[ /-]?{_MONTH}([ /-]?\d+)?",
    re.IGNORECASE,
)


class Verbatim(str):
    """Text of ours, such as a clock time, that a spreadsheet is welcome to convert."""

    __slots__ = ()


def guarded(text: str) -> str:
    """Text with an apostrophe in front, if a spreadsheet would run it or make it a number."""
    converted = len(text) < 40 and _CONVERTED.fullmatch(text) and not _KEPT_NUMBER.fullmatch(text)
    text = _AFTER_DELIMITER.sub("'", text)
    return f"'{text}" if converted or _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """The text that `guarded` was given."""
    bare = re.sub(r"(^|(?<=[;\t]))'", "", text)
    return bare if guarded(bare) == text else text


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """A CSV file in UTF-8 with a mark. None, NaN and infinity become empty cells."""
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _cell(value: object) -> object:
    if isinstance(value, str) and not isinstance(value, Verbatim):
        return guarded(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
