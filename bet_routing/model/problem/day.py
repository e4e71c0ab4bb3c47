"""The frozen problem: sites, roads, fleet and rules."""

import datetime
import math
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from pathlib import Path

import numpy as np

from bet_routing.model.errors import InputError
from bet_routing.model.problem.energy import Matrix
from bet_routing.model.problem.fleet import Charging, Rules, Truck
from bet_routing.model.units import Units, clock_text

DEPOT = 0
"""The depot's index among a day's sites."""

DEFAULT_SHIFT_START_MIN = 8 * 60.0
DEFAULT_SHIFT_MIN = 8 * 60.0


class Kind(StrEnum):
    """What a site is, or what a truck does at a stop."""

    DEPOT = "depot"
    DELIVERY = "delivery"
    PICKUP = "pickup"
    CHARGER = "charger"


@dataclass(frozen=True)
class Site:
    """The depot, an order or a charger. Times are minutes after the day's `clock_origin_min`.

    The window bounds the start of service. The depot's window is the shift. On a site of kind
    `CHARGER` the window is its opening hours and `service_min` the time to plug in; a charger at
    any other site is open all shift and takes no such time.
    """

    id: str
    kind: Kind
    weight_kg: float = 0.0
    service_min: float = 0.0
    earliest_min: float = -math.inf
    latest_min: float = math.inf
    charger_kw: float = 0.0  # 0: no charger here
    priority: int = 0
    lat: float | None = None
    lon: float | None = None
    name: str = ""
    address: str = ""
    xy: tuple[float, float] | None = None  # a benchmark's place on the plane
    phone: str = ""
    notes: str = ""  # for the driver
    carried: tuple[tuple[str, str], ...] = ()  # (header, cell) of the user's unread columns

    @property
    def is_order(self) -> bool:
        """Whether this is a delivery or a pickup."""
        return self.kind in (Kind.DELIVERY, Kind.PICKUP)

    def terms(self, charging: bool = False) -> tuple[float, float, float]:
        """Earliest start, latest start and fixed minutes of a visit, to serve or to charge."""
        if charging and self.kind is not Kind.CHARGER:
            return -math.inf, math.inf, 0.0
        fixed_min = 0.0 if self.kind is Kind.DEPOT else self.service_min
        return self.earliest_min, self.latest_min, fixed_min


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
        if faults := self._faults():
            raise InputError(faults)
        object.__setattr__(self, "sites", _with_shift(self.sites))
        distance_m, duration_s = _frozen_roads(self.distance_m, self.duration_s)
        object.__setattr__(self, "distance_m", distance_m)
        object.__setattr__(self, "duration_s", duration_s)

    def _faults(self) -> list[str]:
        """What would mislead a solver. Readers check far more, and name the row."""
        size, faults = len(self.sites), []
        if [i for i, site in enumerate(self.sites) if site.kind is Kind.DEPOT] != [DEPOT]:
            faults.append("A day needs exactly one depot, as its first site.")
        if len({site.id for site in self.sites}) < size:
            faults.append("Every site needs an id of its own.")
        faults += [
            f"Site {site.id}: weight, service time and charger power cannot be negative."
            for site in self.sites
            if not (site.weight_kg >= 0 and site.service_min >= 0 and site.charger_kw >= 0)
        ]
        for name in ("distance_m", "duration_s"):
            matrix = np.asarray(getattr(self, name))
            if matrix.shape != (size, size) or (matrix < 0).any():
                faults.append(f"{name} must be {size} by {size}, with no negative value.")
        if not self.trucks or len({truck.name for truck in self.trucks}) < len(self.trucks):
            faults.append("A day needs at least one truck type, each with a name of its own.")
        faults += [
            f"Truck {truck.name}: it needs a battery, and cannot gain energy by driving."
            for truck in self.trucks
            if not truck.battery_kwh > 0 or min(truck.rates) < 0
        ]
        return faults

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
    """Read-only matrices that agree on where there is no road, copied only if they must change."""
    no_road = ~(np.isfinite(distance_m) & np.isfinite(duration_s))
    np.fill_diagonal(no_road, False)

    def frozen(given: Matrix) -> Matrix:
        matrix = np.ascontiguousarray(given, dtype=np.float64)
        if matrix.diagonal().any() or not np.isposinf(matrix[no_road]).all():
            matrix = np.where(no_road, np.inf, matrix)
            np.fill_diagonal(matrix, 0.0)
        matrix = matrix.view()
        matrix.flags.writeable = False
        return matrix

    return frozen(distance_m), frozen(duration_s)
