"""Who holds each charger's plugs and when, as a table and as lanes of a chart."""

import sys
from typing import NamedTuple

from bet_routing.model import Plan
from bet_routing.model.plugs import Booking, bookings_of
from bet_routing.model.problem.site import Window
from bet_routing.model.units import TOLERANCE
from bet_routing.report.grids import Grid, grid_of
from bet_routing.report.standstills import queues_of
from bet_routing.report.templating import Json
from bet_routing.report.wording import Wording, figure, named

_QUEUE = sys.maxsize  # in place of a plug's number, so that its lane comes last


class PlugUse(NamedTuple):
    """A booking with the plug that it gets, counted from 1."""

    booking: Booking
    plug: int
    truck: int  # an index into the plan's routes
    charge_kwh: float
    queue: Window | None


def plug_uses(words: Wording, plan: Plan) -> list[PlugUse]:
    """Every booking, by charger and then by time. A day with no limit on plugs has none."""
    if not words.day.has_plug_limits:
        return []
    queues = queues_of(words.day, plan)
    calls = {
        (stop.site, stop.start_min, route.truck): (truck, stop, queues.get((route.truck, position)))
        for truck, route in enumerate(plan.routes)
        for position, stop in enumerate(route.stops)
        if stop.departure_min > stop.start_min
    }
    uses: list[PlugUse] = []
    for booking in bookings_of(plan.routes):
        held = {
            use.plug
            for use in uses
            if use.booking.site == booking.site
            and use.booking.end_min > booking.start_min + TOLERANCE
        }
        plug = min(set(range(1, len(held) + 2)) - held)
        truck, stop, queue = calls[booking.site, booking.start_min, booking.truck]
        uses.append(PlugUse(booking, plug, truck, stop.charge_kwh, queue))
    return uses


def booking_grid(words: Wording, uses: list[PlugUse]) -> Grid:
    """A row for each booking."""
    return grid_of([list(_row(words, use).items()) for use in uses])


def booking_data(words: Wording, uses: list[PlugUse]) -> Json:
    """A lane for each plug in use and for each queue, and a bar for each booking and each wait."""
    spans = [(use, use.plug, (use.booking.start_min, use.booking.end_min)) for use in uses]
    spans += [(use, _QUEUE, use.queue) for use in uses if use.queue]
    lanes = sorted({(use.booking.site, plug) for use, plug, _ in spans})
    bars = [
        {
            "lane": lanes.index((use.booking.site, plug)),
            "truck": use.truck,
            "waits": plug == _QUEUE,
            "times": times,
            "tip": _tip(words, use),
        }
        for use, plug, times in spans
    ]
    return {"lanes": [_lane_name(words, *lane) for lane in lanes], "bars": bars}


def _lane_name(words: Wording, site: int, plug: int) -> str:
    charger = words.day.sites[site]
    if plug == _QUEUE:
        return f"{charger.id}, queue"
    is_extra = charger.plugs is not None and plug > charger.plugs
    return f"{charger.id}, {'no plug' if is_extra else f'plug {plug}'}"


def _row(words: Wording, use: PlugUse) -> dict[str, str]:
    site = words.day.sites[use.booking.site]
    return {
        "Charger": site.id,
        "Plugs": str(site.plugs or "no limit"),
        "Truck": use.booking.truck,
        "Waits from": words.time(use.queue[0]) if use.queue else "",
        "Plugs in": words.time(use.booking.start_min),
        "Unplugs": words.time(use.booking.end_min),
        f"Charged {words.energy_unit}".rstrip(): figure(use.charge_kwh, 1),
    }


def _tip(words: Wording, use: PlugUse) -> list[str]:
    site, start_min, end_min, truck = use.booking
    waits = [f"Waits for a plug {words.span(*use.queue)}"] if use.queue else []
    charges = f"{words.span(start_min, end_min)}, +{words.energy(use.charge_kwh, 1)}"
    return [f"{named('Truck', truck)} at {words.day.sites[site].id}", *waits, charges]
