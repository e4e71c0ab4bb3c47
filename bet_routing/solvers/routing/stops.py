"""Charging stops for a sequence of orders, with a bound on the work spent looking."""

from collections.abc import Sequence

import numpy as np

from bet_routing.model import DEPOT, Day, Itinerary
from bet_routing.model.legs import Leg
from bet_routing.model.placement import place_chargers


def handiest_chargers(day: Day, sites: Sequence[int], count: int) -> list[int]:
    """The chargers that lie closest to some of these sites."""
    if len(day.chargers) <= count:
        return list(day.chargers)
    chargers = np.array(day.chargers)
    away_m = day.distance_m[np.ix_([DEPOT, *sites], chargers)]
    return [int(site) for site in chargers[np.argsort(away_m.min(axis=0), kind="stable")[:count]]]


def with_stops(day: Day, truck_type: int, legs: Sequence[Leg]) -> Itinerary | None:
    if not day.chargers:
        return None
    return place_chargers(day, truck_type, [leg.to.site for leg in legs[:-1]])
