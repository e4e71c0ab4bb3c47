"""A truck makes one trip, with its deliveries before its pickups."""

from collections.abc import Iterator

from bet_routing.model.plan import Route, Rule
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.site import Kind
from bet_routing.model.verification.finding import Finding


def check(day: Day, route: Route) -> Iterator[Finding]:
    """The visits that are out of order."""
    pickup, delivers = None, False
    for stop in route.stops[1:-1]:
        if stop.kind is Kind.PICKUP:
            pickup = pickup or stop
        elif stop.kind is Kind.DELIVERY:
            delivers = True
            if pickup:
                message = f"Delivers {stop.id} after the pickup at {pickup.id}."
                yield stop, Rule.DELIVERY_AFTER_PICKUP, message
        elif stop.kind is Kind.DEPOT:
            yield stop, Rule.NOT_AN_ORDER, "Returns to the depot mid-route; a truck makes one trip."
    if pickup and not delivers and not day.rules.pickup_only_routes:
        yield pickup, Rule.PICKUP_ONLY, "Makes no delivery, and pickup_only_routes is false."
