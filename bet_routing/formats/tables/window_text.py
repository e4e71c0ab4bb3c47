"""A window as people write it in one cell: `8-12`, `1:00-3:00 PM`, `before noon`, `AM`."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from bet_routing.formats.faults import CellError
from bet_routing.formats.tables.clock import (
    NOON_MIN,
    Clock,
    any_time_word,
    parse_clock,
    plain_words,
)
from bet_routing.formats.words import meaning_of, phrases


class Bare(NamedTuple):
    """A number whose meaning as a time only the whole file can settle."""

    text: str
    value: float
    unit: str = ""  # what it counts, if it counts from the start of the shift


Moment = Clock | Bare | float | None
"""A time of day, a bare number, minutes after the start of the day's clock, or nothing."""

Ends = tuple[Moment, Moment]

_PERIODS: dict[str, Ends] = {
    "morning": (None, Clock(NOON_MIN)),
    "afternoon": (Clock(NOON_MIN), None),
    "anytime": (None, None),
}
_MAX_WINDOWS = 24
_LOOSELY_APART = re.compile(r"[,/&+|\n]| and | or ")
_SEVERAL = re.compile(r"\d[^-]*-\s*\d.*[;,/&+|\s].*\d[^-]*-\s*\d")


def parse_windows(text: str, moment: Callable[[str], Moment]) -> tuple[Ends, ...]:
    """The windows of a cell that may hold several, such as `8:00-11:00; 14:00-16:00`."""
    if ";" not in text:
        try:
            return (parse_window(text, moment),)
        except CellError:
            if not _SEVERAL.search(_plain_dashes(text[:200])):
                raise
    parts = text.split(";") if ";" in text else _LOOSELY_APART.split(text)
    if len(parts) > _MAX_WINDOWS:
        raise CellError(f"holds more than {_MAX_WINDOWS} windows.")
    return tuple(parse_window(part, moment) for part in [p for p in parts if p.strip()] or [text])


def _plain_dashes(text: str) -> str:
    return re.sub("[\u2010-\u2015\u2212~\u301c]", "-", text)


def parse_window(text: str, moment: Callable[[str], Moment]) -> Ends:
    """The two ends of a window. `moment` reads one time."""
    text = _plain_dashes(plain_words(text[:200]))
    if period := period_named(text):
        return _PERIODS[period]
    # A label in front adds nothing to the times: `Morning (8-12)`.
    text = re.sub(r"^[^\d(]*\((.*\d.*)\)$", r"\1", text)
    lead, joints, before, after = _patterns()
    both = lead.sub("", text)
    for joint in (found for pattern in joints for found in pattern.finditer(both)):
        with suppress(CellError):
            first, last = both[: joint.start()].strip(), both[joint.end() :].strip()
            return _in_step(moment(first), moment(last))
    if found := before.fullmatch(text):
        return None, as_hour(moment(found[1]))
    if found := after.fullmatch(text):
        return as_hour(moment(found[1] or found[2])), None
    if _SEVERAL.search(text):
        raise CellError(
            "holds more than one window. Write them in the column window, set apart by a semicolon."
        )
    raise CellError(
        "is not a window. Write it as 08:00-12:00, or say what it means under [values.window] in "
        "fleet.toml."
    )


def period_named(text: str) -> str | None:
    """The part of the day that a cell names in words, if any."""
    period = meaning_of("periods", text)
    # Without their punctuation, `2-4h` and `24h` look alike.
    is_exact = not any(map(str.isdigit, text)) or text.lower() in phrases("periods", period or "")
    return period if is_exact else None


def as_hour(moment: Moment) -> Moment:
    """A number such as `8` or `8.30` as that time of day, where it can be nothing else."""
    if isinstance(moment, Bare) and moment.value <= 24:
        with suppress(CellError):
            return parse_clock(f"{moment.text} h")
    return moment


def _in_step(first: Moment, last: Moment) -> Ends:
    """Let one end share what only the other says: that it is a clock time, AM or PM, its date."""
    if isinstance(first, Clock) or isinstance(last, Clock):
        first, last = as_hour(first), as_hour(last)
    if not isinstance(first, Clock) or not isinstance(last, Clock):
        return first, last
    if last.half == "a" and last.after_midnight_min < 60 and first.may_be_pm:
        # People who write `8-12 AM` mean the morning.
        last = last._replace(after_midnight_min=last.after_midnight_min + NOON_MIN, half="p")
    if last.half and not first.half and 60 <= first.after_midnight_min < NOON_MIN + 60:
        opens = first.after_midnight_min % NOON_MIN + NOON_MIN * (last.half == "p")
        if opens >= last.after_midnight_min:  # as in `11-1 PM`
            opens = (opens + NOON_MIN) % (2 * NOON_MIN)
        half = "p" if opens >= NOON_MIN else "a"
        first = first._replace(after_midnight_min=opens, may_be_pm=False, half=half)
    if not last.date and last.after_midnight_min >= first.after_midnight_min:
        last = last._replace(date=first.date)
    return first, last


@cache
def _patterns() -> tuple[re.Pattern[str], list[re.Pattern[str]], re.Pattern[str], re.Pattern[str]]:
    # A bare hyphen is tried last, as dates and time zones have them too.
    joints = (rf" (?:{any_time_word('until')}|-) ", r"(?<=.)(?:-|/|to)(?=.)")
    return (
        re.compile(rf"^(?:{any_time_word('between')}) "),
        [re.compile(joint) for joint in joints],
        re.compile(rf"(?:(?:{any_time_word('before')})(?![a-z])|<=?|\u2264|-) ?(.+)"),
        re.compile(
            rf"(?:(?:{any_time_word('after')})(?![a-z])|>=?|\u2265) ?(.+)|(.+?) ?(?:[-+]|onwards?)"
        ),
    )
