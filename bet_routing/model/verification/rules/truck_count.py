"""A plan uses no more trucks than there are, and under `use_all_trucks` no fewer."""

from collections import Counter
from collections.abc import Iterator, Sequence

from bet_routing.model.findings import Rule, Violation
from bet_routing.model.plan import Route
from bet_routing.model.problem.day import Day


def check(day: Day, routes: Sequence[Route]) -> Iterator[Violation]:
    """Each truck type whose count is not kept, and each plate that has several routes."""
    plates = {plate for truck in day.trucks for plate in truck.plates}
    for name, count in Counter(route.truck for route in routes if route.truck in plates).items():
        if count > 1:
            yield Violation(name, None, Rule.TRUCK_COUNT, f"Truck {name} is given {count} routes.")
    used = Counter(route.truck_type for route in routes)
    for truck_type, truck in enumerate(day.trucks):
        if truck.count is None:
            continue
        uses = f"The plan uses {used[truck_type]} trucks of type {truck.name}"
        if used[truck_type] > truck.count:
            yield Violation(None, None, Rule.TRUCK_COUNT, f"{uses}; there are {truck.count}.")
        elif used[truck_type] < truck.count and day.rules.use_all_trucks:
            message = f"{uses}; use_all_trucks asks for all {truck.count}."
            yield Violation(None, None, Rule.TRUCK_COUNT, message)
