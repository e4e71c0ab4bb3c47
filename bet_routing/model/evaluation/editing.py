"""A change by hand: one order goes to another truck or place, and the evaluator judges it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from bet_routing.model.errors import InputError
from bet_routing.model.evaluation.evaluator import evaluate
from bet_routing.model.evaluation.rerouting import Rerouting
from bet_routing.model.plan import Itinerary, Plan, Unserved
from bet_routing.model.plugs import bookings_of
from bet_routing.model.problem.day import Day


def move_order(
    day: Day, plan: Plan, order: str, truck: str | None, position: int | None = None
) -> Plan:
    """The plan with the order of this id on `truck`, or unserved if that is None.

    `truck` names a truck of the plan, or else a type, of which one more truck then leaves.
    `position` is how many of its other orders and reloads come first; left out, the best is taken.
    The move is made even if it breaks a rule, and the plan's violations then say which.
    """
    site = day.index_of.get(order)
    if site is None or not day.sites[site].is_order:
        raise InputError(f"The day has no order with the id {order!r}.")
    itineraries = list(plan.itineraries)
    target = None if truck is None else _place_of_truck(day, itineraries, truck)
    changed = [at for at, each in enumerate(itineraries) if at == target or site in each.orders]
    others = [route for at, route in enumerate(plan.routes) if at not in changed]
    for at in changed:
        old = itineraries[at]
        rerouting = Rerouting(day, old.truck_type, day.depots, bookings_of(others))
        rest = [each for each in old.sequence if each != site]
        if at == target and not 0 <= (position or 0) <= len(rest):
            raise InputError(f"The position must be from 0 to {len(rest)}, not {position}.")
        new = (
            rerouting.with_order(rest, site, position) if at == target else rerouting.without(rest)
        )
        itineraries[at] = replace(new, truck=old.truck)
    names = {name for at in changed if (name := itineraries[at].truck)}
    return evaluate(day, itineraries, known=_still_true(day, plan, itineraries, names))


def _place_of_truck(day: Day, itineraries: list[Itinerary], name: str) -> int:
    """Where a truck's itinerary is in the list, to which a type's name adds an empty one."""
    trucks, types = [each.truck for each in itineraries], [each.name for each in day.trucks]
    if name in trucks:
        return trucks.index(name)
    if name not in types:
        raise InputError(f"The plan has no truck {name!r}, and the fleet has no such type.")
    itineraries.append(Itinerary(types.index(name), ()))
    return len(itineraries) - 1


def _still_true(
    day: Day, plan: Plan, itineraries: Sequence[Itinerary], changed: set[str]
) -> list[Unserved]:
    """The reasons that the move does not bear on. Finding them all anew would take seconds."""

    def used_up(trucks: Sequence[Itinerary]) -> list[bool]:
        used = Counter(each.truck_type for each in trucks if each.visits)
        return [t.count is not None and used[i] >= t.count for i, t in enumerate(day.trucks)]

    if used_up(plan.itineraries) != used_up(itineraries):
        return []
    return [each for each in plan.unserved if not any(name in each.message for name in changed)]
