"""The pictures of `compare` and `sweep`, each one self-contained page."""

from collections.abc import Sequence
from dataclasses import dataclass

from bet_routing.model import OperatorUse, Progress


@dataclass(frozen=True, kw_only=True)
class ComparedRun:
    """One run of one solver on one day."""

    day: str
    solver: str
    seed: int
    energy_kwh: float
    trucks: int
    unserved: int
    seconds: float
    history: Sequence[Progress] = ()
    operators: Sequence[OperatorUse] = ()
    benchmark: bool = False  # the energy is a cost, with no unit
    baseline_kwh: float | None = None  # drawn as a line on this day's charts


@dataclass(frozen=True, kw_only=True)
class SweepPoint:
    """The plan found for one battery size."""

    battery_kwh: float
    energy_kwh: float
    trucks: int
    charging_stops: int
    unserved: int


def compare_page(runs: Sequence[ComparedRun], *, notes: Sequence[str] = ()) -> str:
    """Convergence, spread by solver and ALNS operator weights, for each day. `notes` go on top."""
    raise NotImplementedError


def sweep_page(day: str, points: Sequence[SweepPoint], *, notes: Sequence[str] = ()) -> str:
    """Energy, trucks, charging stops and unserved orders against battery size."""
    raise NotImplementedError
