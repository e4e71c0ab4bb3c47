"""Valid routes with their true energy."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from bet_routing.model import Day, Itinerary, Visit, is_drivable
from bet_routing.model.evaluation.ranking import Objective, Ranking
from bet_routing.model.evaluation.routes import MENDED_BY_STOPS, route_of, without_needless_stops
from bet_routing.model.legs import legs_of
from bet_routing.model.scheduling.placement import Halted, never, place_chargers
from bet_routing.model.verification.verifier import route_violations

_PLACEMENT_STEPS = 600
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

    def __init__(self, day: Day, halted: Halted = never) -> None:
        self.day, self._halted = day, halted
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
        day, visits = self.day, tuple(map(Visit, orders))
        route = route_of(day, Itinerary(truck_type, visits))
        broken = {violation.rule for violation in route_violations(day, route)}
        if not broken:
            return Tour(route.energy_kwh, truck_type, orders, visits)
        if not charge or not broken <= MENDED_BY_STOPS:
            return None
        placed = place_chargers(day, truck_type, orders, self._halted, _PLACEMENT_STEPS).itinerary
        return self.as_driven(truck_type, placed.visits) if placed else None
