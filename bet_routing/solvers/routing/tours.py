"""Valid routes with their true energy."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from bet_routing.model import Day, Itinerary, Kind, Visit, is_drivable
from bet_routing.model.evaluation.ranking import Objective, Ranking
from bet_routing.model.evaluation.salvage import without_needless_stops
from bet_routing.model.legs import Leg, legs_of
from bet_routing.model.units import ROUNDING
from bet_routing.solvers.routing.stops import any_stops, one_stop

_MOST_REROUTED = 2  # orders in a route that may go by a charger for its road or its speed alone
_WAYS_TRIED = 12
_SHORT_ROUTE = 8  # legs; on longer routes, two stops rarely beat one that works
_REMEMBERED = 50_000


class Tour(NamedTuple):
    """A route that breaks no rule and makes no needless stop."""

    energy_kwh: float
    truck_type: int
    orders: tuple[int, ...]
    visits: tuple[Visit, ...]

    @property
    def itinerary(self) -> Itinerary:
        """The route as the evaluator takes it."""
        return Itinerary(self.truck_type, self.visits)

    @property
    def stops(self) -> int:
        """The number of charging stops."""
        return len(self.visits) - len(self.orders)


class Judge:
    """Prices routes in real numbers, and remembers them."""

    def __init__(self, day: Day) -> None:
        self.day = day
        self._ranking = Ranking(day)
        self.best_tour = lru_cache(_REMEMBERED)(self._best_tour)
        self.as_driven = lru_cache(_REMEMBERED)(self._as_driven)

    def objective(self, tours: Sequence[Tour]) -> Objective:
        """How good some tours are."""
        return self._ranking.objective((t.truck_type, t.orders, t.energy_kwh) for t in tours)

    def tours(self, itineraries: Iterable[Itinerary]) -> list[Tour]:
        """Those of the itineraries that can be driven, less their needless stops."""
        found = (self.as_driven(each.truck_type, each.visits) for each in itineraries)
        return [tour for tour in found if tour]

    def energy_kwh(self, truck_type: int, visits: Sequence[Visit]) -> float:
        """What the visits draw, whether or not they can be driven."""
        return sum(leg.kwh for leg in legs_of(self.day, self.day.trucks[truck_type], visits))

    def _as_driven(self, truck_type: int, visits: tuple[Visit, ...]) -> Tour | None:
        """The tour with these stops, or with as few of them as will do."""
        itinerary = Itinerary(truck_type, visits)
        if itinerary.orders and (direct := self.best_tour(truck_type, itinerary.orders, False)):
            return direct
        if not itinerary.orders or not is_drivable(self.day, itinerary):
            return None
        visits = without_needless_stops(self.day, itinerary).visits
        return Tour(self.energy_kwh(truck_type, visits), truck_type, itinerary.orders, visits)

    def _best_tour(self, truck_type: int, orders: tuple[int, ...], charge: bool) -> Tour | None:
        """The orders in this sequence, with the stops that they need if `charge` allows any."""
        truck, visits = self.day.trucks[truck_type], tuple(map(Visit, orders))
        legs = legs_of(self.day, truck, visits)
        heaviest_kg = max(leg.cargo_kg for leg in legs)
        if heaviest_kg > truck.payload_kg + ROUNDING or not self._in_sequence(orders):
            return None
        on_time = self._on_time(legs)
        if not on_time and len(orders) > _MOST_REROUTED:
            return None
        energy_kwh = sum(leg.kwh for leg in legs)
        if on_time and truck.start_kwh - energy_kwh >= truck.reserve_kwh - ROUNDING:
            return Tour(energy_kwh, truck_type, orders, visits)
        return self._with_stops(truck_type, legs, on_time) if charge and self.day.chargers else None

    def _with_stops(self, truck_type: int, legs: Sequence[Leg], on_time: bool) -> Tour | None:
        day, found = self.day, []
        ways = one_stop(day, day.trucks[truck_type], legs) if day.charging.stop_limit else []
        tours = (self.as_driven(truck_type, visits) for visits in ways[:_WAYS_TRIED])
        found.append(next(filter(None, tours), None))
        look_further = day.charging.stop_limit > 1 or day.charging.while_serving
        look_further &= on_time and (not found[0] or len(legs) <= _SHORT_ROUTE)
        if look_further and (placed := any_stops(day, truck_type, legs)):
            found.append(self.as_driven(truck_type, placed.visits))
        return min(filter(None, found), default=None)

    def _in_sequence(self, orders: Sequence[int]) -> bool:
        pickups = [self.day.sites[order].kind is Kind.PICKUP for order in orders]
        return pickups == sorted(pickups) and (self.day.rules.pickup_only_routes or not pickups[0])

    def _on_time(self, legs: Sequence[Leg]) -> bool:
        time_min = self.day.shift_start_min
        for leg in legs:
            earliest_min, latest_min, fixed_min = self.day.sites[leg.to.site].terms()
            time_min = max(time_min + leg.minutes, earliest_min)
            if time_min > latest_min + ROUNDING or math.isinf(time_min):
                return False
            time_min += fixed_min
        return True
