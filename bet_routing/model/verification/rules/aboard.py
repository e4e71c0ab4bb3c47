"""A truck under way delivers only what it has aboard until it reloads, and no other truck can."""

from collections.abc import Iterator

from bet_routing.model.findings import Rule
from bet_routing.model.plan import Route
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.site import Kind
from bet_routing.model.verification.finding import Finding


def check(day: Day, route: Route) -> Iterator[Finding]:
    """Each order that is served where its goods or its truck cannot be."""
    if not day.so_far.under_way:
        return
    state = day.so_far.under_way.get(day.trucks[route.truck_type].name)
    for first, *stops, _ in route.trips:
        for stop in stops:
            depot = day.sites[stop.site].only_depot
            is_aboard = depot is not None and day.index_of[depot] not in day.depots
            if stop.kind is Kind.DELIVERY and is_aboard and depot != first.id:
                yield stop, Rule.ABOARD, f"{stop.id} is already aboard {depot}."
            elif not state or first.site in day.depots or stop.site == state.marker:
                continue
            elif stop.kind is Kind.DELIVERY and not is_aboard:
                yield stop, Rule.ABOARD, f"{stop.id} is not aboard; it must be loaded at a depot."
            elif state.is_between_trips:
                yield stop, Rule.ABOARD, f"Goes to {stop.id} before the depot that it is bound for."
