"""An order is served once."""

from collections.abc import Iterator, Sequence

from bet_routing.model.findings import Rule, Violation
from bet_routing.model.plan import Route
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.site import Kind


def check(day: Day, routes: Sequence[Route]) -> Iterator[Violation]:
    """Each further visit to an order."""
    served_by: dict[str, str] = {}
    for route in routes:
        for stop in route.stops:
            if stop.kind in (Kind.DELIVERY, Kind.PICKUP):
                if stop.id in served_by:
                    message = f"{stop.id} is already served by truck {served_by[stop.id]}."
                    yield Violation(route.truck, stop.id, Rule.SERVED_TWICE, message)
                served_by.setdefault(stop.id, route.truck)
