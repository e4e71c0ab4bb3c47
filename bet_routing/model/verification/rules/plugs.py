"""No charger serves more trucks at once than it has plugs."""

from collections.abc import Iterator, Sequence

from bet_routing.model.findings import Rule, Violation
from bet_routing.model.plan import Route
from bet_routing.model.plugs import Booking, bookings_of
from bet_routing.model.problem.day import Day
from bet_routing.model.units import TOLERANCE


def check(day: Day, routes: Sequence[Route]) -> Iterator[Violation]:
    """Each truck that plugs in while all plugs are taken."""
    held: list[Booking] = []
    for booking in bookings_of(routes) if day.has_plug_limits else ():
        site = day.sites[booking.site]
        held = [
            b for b in held if b.site == booking.site and b.end_min > booking.start_min + TOLERANCE
        ]
        if site.plugs is not None and len(held) >= site.plugs:
            plugs = "its one plug is" if site.plugs == 1 else f"its {site.plugs} plugs are"
            when, others = day.clock(booking.start_min), ", ".join(b.truck for b in held)
            message = f"Plugs in at {site.id} at {when}, when {plugs} taken by {others}."
            yield Violation(booking.truck, site.id, Rule.PLUGS, message)
        held.append(booking)
