"""The frozen problem: sites, roads, fleet and rules."""

import datetime
import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from bet_routing.model.errors import InputError
from bet_routing.model.problem.checks import Checks
from bet_routing.model.problem.energy import Matrix
from bet_routing.model.problem.fleet import Charging, Rules, Truck
from bet_routing.model.problem.site import DEPOT, Site
from bet_routing.model.units import Units, clock_text

DEFAULT_SHIFT_START_MIN = 8 * 60.0
DEFAULT_SHIFT_MIN = 8 * 60.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Day:
    """One day to plan. Make variants with `dataclasses.replace`.

    `sites[0]` is the depot. Matrices follow the order of `sites`, row = from, and hold infinity
    in both where there is no road.
    """

    sites: tuple[Site, ...]
    distance_m: Matrix = field(repr=False)
    duration_s: Matrix = field(repr=False)
    trucks: tuple[Truck, ...] = (Truck(),)
    charging: Charging = field(default_factory=Charging)
    rules: Rules = field(default_factory=Rules)
    name: str = "day"
    clock_origin_min: float = DEFAULT_SHIFT_START_MIN  # minutes after midnight of time 0
    units: Units = Units.METRIC  # those of the input, for showing results
    estimated_roads: bool = False  # matrices come from straight lines; every output says so
    benchmark: bool = False  # a unit of distance stands as 1 km and 1 kWh, of time as 1 min
    warnings: tuple[str, ...] = ()  # what the reader accepted but the user should know
    cautions: tuple[str, ...] = ()  # those warnings that bear on whether a plan can be driven
    date: datetime.date | None = None  # the day of service, where it is known
    sources: tuple[Path, ...] = ()  # the files read, which no output may replace

    def __post_init__(self) -> None:
        """Check every value, and keep copies that the caller cannot change."""
        checks = Checks()
        sites, trucks = checks.sites(self.sites), checks.trucks(self.trucks)
        checked = {
            "trucks": trucks,
            "charging": checks.fields("charging", self.charging, Charging),
            "rules": checks.fields("rules", self.rules, Rules),
            **checks.values("day", self),
        }
        distance_m = checks.matrix("distance_m", self.distance_m, len(sites))
        duration_s = checks.matrix("duration_s", self.duration_s, len(sites))
        if checks.faults:
            raise InputError(checks.faults)
        checked["sites"] = _with_shift(sites)
        checked["distance_m"], checked["duration_s"] = _frozen_roads(distance_m, duration_s)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @cached_property
    def orders(self) -> tuple[int, ...]:
        """The indices of deliveries and pickups."""
        return tuple(i for i, site in enumerate(self.sites) if site.is_order)

    @cached_property
    def chargers(self) -> tuple[int, ...]:
        """The indices of sites, of any kind, that have a charger."""
        return tuple(i for i, site in enumerate(self.sites) if site.charger_kw > 0)

    @cached_property
    def index_of(self) -> dict[str, int]:
        """Each id's index among the sites."""
        return {site.id: i for i, site in enumerate(self.sites)}

    @property
    def shift_start_min(self) -> float:
        """When trucks leave."""
        return self.sites[DEPOT].earliest_min

    @property
    def shift_end_min(self) -> float:
        """When trucks must be back; may be infinite."""
        return self.sites[DEPOT].latest_min

    def available(self, truck_type: int) -> int:
        """How many trucks of a type a plan could use."""
        count = self.trucks[truck_type].count
        return len(self.orders) if count is None else min(count, len(self.orders))

    def leg(self, origin: int, destination: int) -> tuple[float, float]:
        """Kilometres and minutes from one site to another."""
        return (
            self.distance_m.item(origin, destination) / 1000,
            self.duration_s.item(origin, destination) / 60,
        )

    def clock(self, time_min: float) -> str:
        """A time as people read it."""
        return f"{time_min:g}" if self.benchmark else clock_text(self.clock_origin_min + time_min)

    def with_battery(self, battery_kwh: float) -> "Day":
        """The same day with this battery in every truck."""
        return replace(self, trucks=tuple(replace(t, battery_kwh=battery_kwh) for t in self.trucks))


def _with_shift(sites: tuple[Site, ...]) -> tuple[Site, ...]:
    """Trucks leave at time 0 unless the depot says otherwise."""
    depot = sites[DEPOT]
    if math.isinf(depot.earliest_min):
        depot = replace(depot, earliest_min=0.0)
    return (depot, *sites[1:])


def _frozen_roads(distance_m: Matrix, duration_s: Matrix) -> tuple[Matrix, Matrix]:
    """Matrices that nobody can change, and that agree on where there is no road."""
    no_road = ~(np.isfinite(distance_m) & np.isfinite(duration_s))
    np.fill_diagonal(no_road, False)

    def frozen(matrix: Matrix) -> Matrix:
        if matrix.diagonal().any() or not np.isposinf(matrix[no_road]).all():
            matrix = np.where(no_road, np.inf, matrix)
            np.fill_diagonal(matrix, 0.0)
        # An array over `bytes` can never be written to, so variants of a day may share it.
        if isinstance(matrix.base, bytes) and matrix.flags.c_contiguous:
            return matrix
        return np.ndarray(matrix.shape, np.float64, matrix.tobytes())

    return frozen(distance_m), frozen(duration_s)
