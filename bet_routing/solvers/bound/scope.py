"""The plans that a bound speaks of: which orders they serve, and with how many trucks."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from bet_routing.model import Day, Kind, Plan
from bet_routing.model.units import TOLERANCE

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

SLACK = 2 * TOLERANCE
"""Added to every limit, so that all that the evaluator lets pass is let pass here."""


@dataclass(frozen=True)
class Scope:
    """Node 0 is the depot and the others are the orders served. Arrays are indexed by node."""

    sites: Ints
    weight_kg: Floats
    is_delivery: NDArray[np.bool_]
    is_pickup: NDArray[np.bool_]
    trucks: tuple[int, int]  # fewest and most, of all types together
    trucks_by_type: dict[int, tuple[int, int]]  # without the types of which there are none
    payload_kg: float  # the largest, and finite

    @classmethod
    def of(cls, day: Day, plan: Plan) -> "Scope":
        """The valid plans that serve the same orders as `plan`, and could outrank it."""
        sites = [0, *sorted(order for route in plan.itineraries for order in route.orders)]
        orders = len(sites) - 1
        weight_kg = np.array([0.0, *(day.sites[site].weight_kg for site in sites[1:])])
        is_delivery = np.array([day.sites[site].kind is Kind.DELIVERY for site in sites])
        is_pickup = np.array([day.sites[site].kind is Kind.PICKUP for site in sites])
        by_type = {
            index: (truck.count, truck.count)
            if truck.count and day.rules.use_all_trucks
            else (0, min(day.available(index), orders))
            for index, truck in enumerate(day.trucks)
            if day.available(index)
        }
        heaviest_kg = max(weight_kg[is_delivery].sum(), weight_kg[is_pickup].sum())
        payload_kg = min(max(day.trucks[i].payload_kg for i in by_type), heaviest_kg) + SLACK
        fewest = max(1, math.ceil(heaviest_kg / payload_kg - 1e-9))
        most = sum(high for _, high in by_type.values())
        if day.rules.fewest_trucks:
            most = min(most, plan.trucks)
        trucks = (fewest, most)
        return cls(np.array(sites), weight_kg, is_delivery, is_pickup, trucks, by_type, payload_kg)

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.sites)

    def split(self, used: dict[int, float]) -> list["Scope"]:
        """Two scopes on either side of a fractional count of trucks; none if all are whole."""
        if halves := _halves(self.trucks, sum(used.values())):
            return [replace(self, trucks=half) for half in halves]
        for index, span in self.trucks_by_type.items():
            if halves := _halves(span, used[index]):
                by_type = self.trucks_by_type
                return [replace(self, trucks_by_type=by_type | {index: half}) for half in halves]
        return []


def _halves(span: tuple[int, int], count: float) -> list[tuple[int, int]]:
    if abs(count - round(count)) < 1e-4:
        return []
    return [(span[0], math.floor(count)), (math.ceil(count), span[1])]
