"""What a truck could do for one order, if it had no other work."""

from functools import cache, cached_property

from bet_routing.model.problem.day import Day
from bet_routing.model.scheduling.placement import Halted, Placement, never, place_chargers
from bet_routing.model.scheduling.short_cuts import ShortCuts
from bet_routing.model.units import TOLERANCE


class OwnTrips:
    """Remembers its answers, as filling idle trucks and giving reasons ask the same questions."""

    def __init__(self, day: Day, halted: Halted = never) -> None:
        self.day, self.halted = day, halted
        self.trip = cache(self._trip)

    @cached_property
    def short_cuts(self) -> ShortCuts:
        """The day's quickest ways."""
        return ShortCuts(self.day)

    def strong_types(self, order: int) -> list[int]:
        """The truck types that can carry an order."""
        weight_kg, trucks = self.day.sites[order].weight_kg, self.day.trucks
        return [i for i, truck in enumerate(trucks) if weight_kg <= truck.payload_kg + TOLERANCE]

    def _trip(self, truck_type: int, order: int) -> Placement:
        return place_chargers(self.day, truck_type, [order], self.halted)
