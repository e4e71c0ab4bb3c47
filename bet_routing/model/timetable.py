"""The times that a plan states for one truck."""

from typing import NamedTuple


class Break(NamedTuple):
    """A driver's break, at a stop or at the roadside."""

    start_min: float
    end_min: float

    def overlap_min(self, from_min: float, to_min: float) -> float:
        """How much of it lies between two times."""
        return max(0.0, min(self.end_min, to_min) - max(self.start_min, from_min))


class Times(NamedTuple):
    """When a stop starts and ends. Minus infinity stands for "as soon as it can"."""

    site: int
    start_min: float
    departure_min: float


class Timetable(NamedTuple):
    """The times of every stop of a route, the depot at either end included, and its breaks."""

    stops: tuple[Times, ...]
    breaks: tuple[Break, ...] = ()
    is_rounded: bool = False  # as in a spreadsheet, so its times are only a guide
    charges_kwh: tuple[float, ...] = ()  # a rounded one may give each stop's charge as a guide too
