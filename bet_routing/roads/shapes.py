"""The roads under a plan, from the provider that made the day's matrices."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

from bet_routing.formats.matrices.road_record import read_road_record
from bet_routing.model import Day, Plan

Shapes = Mapping[tuple[int, int], Sequence[tuple[float, float]]]


def road_shapes(day: Day, plan: Plan, on_notice: Callable[[str], None] | None = None) -> Shapes:
    """(lat, lon) points by (from site, to site). Legs that cannot be had soon are left out.

    Empty unless `matrix` made the day's matrices from real roads. No failing service raises.
    """
    record = next(filter(None, map(read_road_record, day.sources)), None)
    if record is None or record.provider == "estimate" or not plan.routes:
        return {}

    from bet_routing.roads.recorded import recorded_shapes
    from matrix_builder.router import Place, ignore

    notify = on_notice or ignore
    # Each site where it was when the matrices were made, as those are the roads planned on.
    places = {
        index: Place(*record.places[site.id]).rounded()
        for index, site in enumerate(day.sites)
        if site.id in record.places
    }
    routes = [[stop.site for stop in route.stops] for route in plan.routes]
    waypoints = [[places[site] for site in route if site in places] for route in routes]
    known, trouble = recorded_shapes(record, waypoints, notify)
    legs = {leg for route in routes for leg in pairwise(route) if leg[0] != leg[1]}
    shapes = {
        (a, b): shape
        for a, b in sorted(legs)
        if a in places and b in places and (shape := known.get((places[a], places[b])))
    }
    if straight := len(legs) - len(shapes):
        trouble = trouble or "The router has no road between their ends."
        notify(f"{straight} of {len(legs)} legs are drawn as straight lines. {trouble}")
    return shapes
