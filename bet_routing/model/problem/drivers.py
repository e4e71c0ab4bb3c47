"""The rules for one day of a rested driver. Their figures stand here alone."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from bet_routing.model.problem.site import Window

LUNCH_AFTER_MIN = 360.0
"""Only a duty longer than this is owed a lunch."""


class Law(NamedTuple):
    """The limits on driving and working. One that a law does not have is infinite."""

    driving_min: float = math.inf  # between full breaks
    break_min: float = math.inf  # a full break
    least_break_min: float = math.inf  # it ends a stretch of work, and may start a split break
    second_part_min: float = math.inf  # it completes a split break
    work_min: float = math.inf  # without a break; a day with more needs `total_break_min`
    total_break_min: float = 0.0
    long_work_min: float = math.inf  # a day with more needs `long_total_break_min`
    long_total_break_min: float = 0.0
    daily_driving_min: float = math.inf
    duty_min: float = math.inf
    work_is_a_pause: bool = False  # any time without driving counts towards a full break


LAWS = {
    None: Law(),
    # Regulation (EC) 561/2006 and Directive 2002/15/EC.
    "eu": Law(
        driving_min=270.0,
        break_min=45.0,
        least_break_min=15.0,
        second_part_min=30.0,
        work_min=360.0,
        total_break_min=30.0,
        long_work_min=540.0,
        long_total_break_min=45.0,
        daily_driving_min=540.0,
        duty_min=780.0,
    ),
    # 49 CFR 395.3. Its limit on duty ends the driving, and not the other work.
    "us": Law(
        driving_min=480.0,
        break_min=30.0,
        daily_driving_min=660.0,
        duty_min=840.0,
        work_is_a_pause=True,
    ),
}


@dataclass(frozen=True, kw_only=True)
class Drivers:
    """The breaks that drivers are owed."""

    rules: Literal["eu", "us"] | None = None
    lunch_min: float = 0.0
    lunch_window: Window | None = None  # lunch lies inside it; None: at any time of the duty

    @property
    def law(self) -> Law:
        """The limits of `rules`."""
        return LAWS[self.rules]

    @property
    def lunch_hours(self) -> Window:
        """`lunch_window` as numbers to compare with."""
        return self.lunch_window or (-math.inf, math.inf)

    @property
    def has_breaks(self) -> bool:
        """Whether a long enough day is owed any break."""
        return self.rules is not None or self.lunch_min > 0
