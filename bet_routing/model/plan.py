"""An Itinerary lists visits, a Schedule settles their times and charges, and a Route is driven."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import accumulate, pairwise
from typing import NamedTuple

from bet_routing.model.problem.site import Amounts, Kind, Site
from bet_routing.model.timetable import Break, Times, Timetable


class Visit(NamedTuple):
    """A call at a site, either to serve its order or to charge."""

    site: int
    charger: bool = False
    charge_kwh: float | None = None  # None: the evaluator finds what the route needs


class Reload(Visit):
    """A call at a depot between two trips. The truck may charge meanwhile."""

    __slots__ = ()


@dataclass(frozen=True)
class Itinerary:
    """One truck's visits in driving order, without the depot at either end."""

    truck_type: int
    visits: tuple[Visit, ...]
    truck: str | None = None  # None: named after its type
    # With a flexible start, the truck leaves then unless that breaks a rule.
    departure_min: float | None = field(default=None, compare=False)
    # On a day with breaks or plugs, the truck keeps these times unless they break a rule.
    timetable: Timetable | None = field(default=None, compare=False, repr=False)
    # After a replanning, what the whole fleet has already done. The visits begin with this truck's.
    past: "Past | None" = field(default=None, compare=False, repr=False)

    @property
    def orders(self) -> tuple[int, ...]:
        """The sites served."""
        return tuple(v.site for v in self.visits if not (v.charger or isinstance(v, Reload)))

    @property
    def sequence(self) -> tuple[int, ...]:
        """The sites served, and between them the depot of each reload."""
        return tuple(visit.site for visit in self.visits if not visit.charger)


class Call(NamedTuple):
    """A visit with its choices made."""

    visit: Visit
    not_before_min: float  # a truck that arrives sooner waits until then
    charge_kwh: float
    stay_until_min: float = -math.inf  # as for goods that are not yet released


class Schedule(NamedTuple):
    """An itinerary with nothing left open. Its last call is the return to the depot."""

    truck: str
    truck_type: int
    departure_min: float
    calls: tuple[Call, ...]
    breaks: tuple[Break, ...] = ()


class Rule(StrEnum):
    """What a plan can break."""

    LATE = "late"
    EARLY = "early"
    SHIFT = "shift"
    PAYLOAD = "payload"
    BATTERY = "battery"
    NO_ROAD = "no_road"
    DELIVERY_AFTER_PICKUP = "delivery_after_pickup"
    PICKUP_ONLY = "pickup_only"
    SERVED_TWICE = "served_twice"
    NOT_AN_ORDER = "not_an_order"
    NO_CHARGER = "no_charger"
    CHARGE_STOPS = "charge_stops"
    CHARGE_TIME = "charge_time"
    CHARGE_LEVEL = "charge_level"
    TRUCK_COUNT = "truck_count"
    CAPACITY = "capacity"
    SKILL = "skill"
    ONLY_TRUCK = "only_truck"
    ONLY_DEPOT = "only_depot"
    RELEASE = "release"
    TRIPS = "trips"
    DUTY = "duty"
    BREAK = "break"
    DRIVING = "driving"
    LUNCH = "lunch"
    PLUGS = "plugs"
    MARGIN = "margin"
    ABOARD = "aboard"


class Reason(StrEnum):
    """Why an order is in no route."""

    OVERWEIGHT = "overweight"
    NO_ROAD = "no_road"
    WINDOW = "window"
    RANGE = "range"
    NO_TRUCK = "no_truck"
    PICKUP_ONLY = "pickup_only"
    LEFT_OUT = "left_out"  # an idle truck could serve it
    CAPACITY = "capacity"
    SKILL = "skill"
    ONLY_DEPOT = "only_depot"
    DUTY = "duty"
    ABOARD = "aboard"  # a truck that cannot deliver it takes it back
    STRANDED = "stranded"  # on a truck that is out of service
    BREAKS = "breaks"
    PLUGS = "plugs"


@dataclass(frozen=True)
class Violation:
    """A broken rule. `truck` and `id` are None where it concerns no single one."""

    truck: str | None
    id: str | None
    rule: Rule
    message: str


@dataclass(frozen=True)
class Unserved:
    """An order in no route, with why and what would help."""

    id: str
    reason: Reason
    message: str


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A visit as driven. The `leg_` fields describe the way here from the stop before."""

    site: int
    id: str
    kind: Kind
    arrival_min: float
    start_min: float
    departure_min: float
    cargo_kg: float  # on leaving
    battery_kwh: float  # on arrival
    charge_kwh: float = 0.0
    charge_min: float = 0.0  # on a delivery or pickup, part of the service time
    leg_km: float = 0.0
    leg_min: float = 0.0  # of driving, so without a break at the roadside
    leg_kwh: float = 0.0  # negative if the battery gains downhill
    setup_min: float = 0.0  # between arrival and start
    loads: Amounts = ()  # on leaving, for each of the day's capacities
    # A place in a replanned day's past that the day lacks. `site` is then that of the stop before.
    unlisted: Site | None = None

    def place(self, sites: Sequence[Site]) -> Site:
        """Where the stop is, given the day's sites."""
        return self.unlisted or sites[self.site]


class Cargo(NamedTuple):
    """A delivery that is aboard a truck, as it was loaded."""

    id: str
    weight_kg: float
    loads: Amounts = ()
    late_until_min: float | None = None  # its window cannot be kept, and it starts by then


@dataclass(frozen=True)
class TruckPast:
    """What is fixed of one truck's day. A truck that has not left has no stops."""

    truck: str
    truck_type: int
    stops: tuple[Stop, ...] = ()  # up to the one that it is at, or is driving to
    breaks: tuple[Break, ...] = ()
    aboard: tuple[Cargo, ...] = ()  # after those stops, cancelled deliveries included
    unloads_at: str | None = None  # the depot at which its present trip has to end, if any
    is_between_trips: bool = False  # the last stop is a depot, and only its arrival is fixed
    is_out_of_service: bool = False
    ready_min: float | None = None  # a truck that has not left cannot leave sooner
    start_kwh: float | None = None  # and it has this much energy

    @property
    def level_kwh(self) -> float:
        """The energy of a truck that has left, where its past ends."""
        last = self.stops[-1]
        return last.battery_kwh + (0.0 if self.is_between_trips else last.charge_kwh)

    @property
    def done(self) -> tuple[Stop, ...]:
        """The stops that are fixed in every way and are visits of an itinerary."""
        fixed = self.stops[1:-1] if self.is_between_trips else self.stops[1:]
        return tuple(stop for stop in fixed if not stop.unlisted)


class Past(NamedTuple):
    """What a replanning took as fixed. Nothing else starts before `now_min`."""

    now_min: float
    trucks: tuple[TruckPast, ...]


class Costs(NamedTuple):
    """The parts of a cost, in the currency of the day's prices."""

    trucks: float = 0.0  # cost_per_day
    distance: float = 0.0
    time: float = 0.0
    energy: float = 0.0  # all that is drawn, at the price at home
    surcharges: float = 0.0  # what charging during the day costs above that price


@dataclass(frozen=True)
class Route:
    """An itinerary as driven, with the depot as its first and last stop."""

    truck: str
    truck_type: int
    stops: tuple[Stop, ...]
    costs: Costs | None = None  # None: the day has no prices
    breaks: tuple[Break, ...] = ()

    @property
    def cost(self) -> float | None:
        """The cost of the route, if the day has prices."""
        return None if self.costs is None else sum(self.costs)

    @property
    def duty_min(self) -> float:
        """The time from departure to return, with any wait for the last depot to open."""
        return self.stops[-1].start_min - self.stops[0].departure_min

    @property
    def trips(self) -> tuple[tuple[Stop, ...], ...]:
        """The stops of each trip, from a depot to a depot. A reload belongs to two trips."""
        depots = [i for i, stop in enumerate(self.stops) if stop.kind is Kind.DEPOT]
        return tuple(self.stops[first : last + 1] for first, last in pairwise(depots))

    @property
    def trip_numbers(self) -> tuple[int, ...]:
        """The trip of each stop, counted from 1. A reload has the trip that leaves from it."""
        numbers = tuple(accumulate(int(stop.kind is Kind.DEPOT) for stop in self.stops[:-1]))
        return (*numbers, numbers[-1])

    @property
    def energy_kwh(self) -> float:
        """The energy drawn by driving."""
        return sum(stop.leg_kwh for stop in self.stops)

    @property
    def distance_km(self) -> float:
        """The length of the route."""
        return sum(stop.leg_km for stop in self.stops)

    @property
    def driving_min(self) -> float:
        """The time on the road."""
        return sum(stop.leg_min for stop in self.stops)

    @property
    def charging_stops(self) -> int:
        """Visits made only to charge."""
        return sum(stop.kind is Kind.CHARGER for stop in self.stops)

    @property
    def lowest_battery_kwh(self) -> float:
        """The least energy on any arrival."""
        return min(stop.battery_kwh for stop in self.stops)

    @property
    def loading_order(self) -> tuple[str, ...]:
        """The ids of the deliveries as they go into the trailer: last in, first out."""
        return tuple(order for trip in self.loading_orders for order in trip)

    @property
    def loading_orders(self) -> tuple[tuple[str, ...], ...]:
        """The same for each trip."""
        return tuple(
            tuple(stop.id for stop in reversed(trip) if stop.kind is Kind.DELIVERY)
            for trip in self.trips
        )

    @property
    def itinerary(self) -> Itinerary:
        """The visits, amounts and times that give this route."""
        visits = tuple(
            (Reload if s.kind is Kind.DEPOT else Visit)(
                s.site, s.kind is Kind.CHARGER, s.charge_kwh
            )
            for s in self._listed[1:-1]
        )
        return Itinerary(
            self.truck_type, visits, self.truck, self.stops[0].departure_min, self.timetable
        )

    @property
    def timetable(self) -> Timetable:
        """The times of the stops and the breaks."""
        times = tuple(Times(s.site, s.start_min, s.departure_min) for s in self._listed)
        return Timetable(times, self.breaks)

    @property
    def _listed(self) -> list[Stop]:
        return [*(stop for stop in self.stops[:-1] if not stop.unlisted), self.stops[-1]]


@dataclass(frozen=True)
class Plan:
    """A day's routes as the evaluator drove them, with all that is missing or wrong."""

    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...] = ()
    violations: tuple[Violation, ...] = ()
    past: Past | None = None  # None: the day has not been replanned

    @property
    def ok(self) -> bool:
        """Whether every order is served and no rule is broken."""
        return not self.unserved and not self.violations

    @property
    def energy_kwh(self) -> float:
        """The energy drawn by all trucks."""
        return sum((route.energy_kwh for route in self.routes), 0.0)

    @property
    def distance_km(self) -> float:
        """The distance driven by all trucks."""
        return sum((route.distance_km for route in self.routes), 0.0)

    @property
    def driving_min(self) -> float:
        """The time on the road of all trucks."""
        return sum((route.driving_min for route in self.routes), 0.0)

    @property
    def duty_min(self) -> float:
        """The time from departure to return of all trucks."""
        return sum((route.duty_min for route in self.routes), 0.0)

    @property
    def costs(self) -> Costs | None:
        """The parts of the plan's cost; None without prices or without routes."""
        parts = [route.costs for route in self.routes if route.costs is not None]
        return Costs(*map(sum, zip(*parts, strict=True))) if parts else None

    @property
    def cost(self) -> float | None:
        """The cost of the plan; None without prices or without routes."""
        return None if self.costs is None else sum(self.costs)

    @property
    def trucks(self) -> int:
        """The number of trucks that leave the depot."""
        return len(self.routes)

    @property
    def charging_stops(self) -> int:
        """Visits made only to charge."""
        return sum(route.charging_stops for route in self.routes)

    @property
    def itineraries(self) -> tuple[Itinerary, ...]:
        """The visits and amounts that give this plan."""
        return tuple(replace(route.itinerary, past=self.past) for route in self.routes)
