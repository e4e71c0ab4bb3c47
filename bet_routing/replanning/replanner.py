"""`replan`: fix the past, solve the rest as a day of its own, and judge the whole day."""

import os
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any

from bet_routing.formats.faults import CellError, quoted
from bet_routing.formats.status import minute_of
from bet_routing.model import (
    Day,
    InputError,
    Itinerary,
    Plan,
    Progress,
    Result,
    Route,
    UnsupportedError,
    evaluate,
    rank,
)
from bet_routing.model.costs import objective_cost
from bet_routing.model.plan import Past
from bet_routing.model.resuming.joining import joined
from bet_routing.model.units import TOLERANCE
from bet_routing.replanning.changes import changes_of
from bet_routing.replanning.pasts import cuts_of, on_this_day
from bet_routing.replanning.settling import Settled, settled
from bet_routing.replanning.sightings import Status, sightings_of
from bet_routing.solvers import solve
from bet_routing.solvers.keeping import check_names

_MENDING_ITERATIONS = 1000  # for the deliveries aboard one truck


def replan(
    day: Day,
    plan: Plan | str | os.PathLike[str],
    now: str | float,
    *,
    status: Status | None = None,
    keep: Collection[str] = (),
    **options: Any,
) -> Result:
    """Plan the rest of a day from `now` on, and return the plan of the whole day.

    `day` is the day as it is now known. What `plan` has begun stays, and so does the stop that a
    truck is driving to; `status` says where trucks differ from it. The routes of the trucks in
    `keep` stay too. `options` are the keywords of `solve`. A rule is broken only where a truck
    under way cannot keep it.
    """
    _check_options(options)
    before = on_this_day(day, plan)
    now_min = _now_min(day, now, before.past)
    check_names(keep, [route.truck for route in before.routes])
    seen = sightings_of(day, before, status)
    cuts = cuts_of(day, before, now_min, seen, keep)
    planned = [found.itinerary for found in cuts if not found.past.is_out_of_service]

    def search(alone: Day) -> Sequence[Route]:
        how = {name: options[name] for name in ("seed", "stop", "on_notice") if name in options}
        return solve(alone, iterations=_MENDING_ITERATIONS, workers=1, **how).plan.routes

    start = settled(day, Past(now_min, tuple(c.past for c in cuts)), planned, keep, search)
    result = _solved(start, planned, options)
    after = _calmed(day, result.plan, planned)
    return replace(
        result, plan=after, changes=changes_of(day, before, after, start.rest.past, seen)
    )


def _check_options(options: dict[str, Any]) -> None:
    if (solver := options.get("solver", "hybrid")) != "hybrid":
        raise UnsupportedError(
            f"The {solver} solver cannot honour a day that has begun. Use --solver hybrid."
        )
    if options.get("bound"):
        raise UnsupportedError(
            "The lower bound cannot take account of a day that has begun. Leave out --bound."
        )
    if "start_from" in options:
        raise InputError("replan starts from its plan. Leave out start_from.")


def _now_min(day: Day, now: str | float, earlier: Past | None) -> float:
    try:
        now_min = minute_of(day, now)
    except CellError as error:
        raise InputError(f"--now {quoted(now)} {error}") from None
    if not abs(now_min) < 1e9:
        raise InputError(f"--now {quoted(now)} is too far from the day.")
    if earlier and now_min < earlier.now_min - TOLERANCE:
        raise InputError(
            f"The plan is fixed until {day.clock(earlier.now_min)}, when it was replanned. Give a "
            "later --now, or replan from an earlier plan."
        )
    return now_min


def _solved(start: Settled, planned: Sequence[Itinerary], options: dict[str, Any]) -> Result:
    """Search the rest of the day, and join what is found to the past."""
    rest = start.rest
    planned_on = {order: i.truck_type for i in rest.futures(planned) for order in i.orders}
    day = replace(rest.day, so_far=rest.day.so_far._replace(planned_on=planned_on))
    drawn_kwh = sum(stop.leg_kwh for past in rest.past.trucks for stop in past.stops)

    def of_the_day(progress: Progress) -> Progress:
        return progress._replace(energy_kwh=progress.energy_kwh + drawn_kwh)

    show: Callable[[Progress], None] = options.get("on_progress") or (lambda _: None)
    how: dict[str, Any] = options | {"on_progress": lambda progress: show(of_the_day(progress))}
    result = solve(day, start_from=start.start, keep=start.fixed, **how)
    found = result.plan
    # The marker and the deliveries aboard outrank all else, but a start can fail to be taken up.
    if any(_is_aboard(day, order.id) for order in found.unserved):
        found = evaluate(day, [i for i in start.start if rest.pasts[i.truck or ""].stops])
    return replace(result, plan=joined(rest, found), history=tuple(map(of_the_day, result.history)))


def _is_aboard(day: Day, id_: str) -> bool:
    order = day.index_of[id_]
    markers = {state.marker for state in day.so_far.under_way.values()}
    return order in markers or day.sites[order].only_depot in day.so_far.under_way


def _calmed(day: Day, found: Plan, planned: Sequence[Itinerary]) -> Plan:
    """The plan as `check` drives it, with the planned routes back wherever they are as good."""
    found = evaluate(day, _with_past(found.itineraries, found.past))
    given = evaluate(day, _with_past(planned, found.past))
    old = {route.truck: route for route in given.routes}
    routes = (old[r.truck] if _is_as_good(day, old.get(r.truck), r) else r for r in found.routes)
    calm = evaluate(day, _with_past([route.itinerary for route in routes], found.past))
    for other in (calm, given):
        *counts, cost = rank(day, other)
        if set(other.violations) == set(found.violations) and (*counts, cost - TOLERANCE) <= rank(
            day, found
        ):
            found = other
    return found


def _with_past(itineraries: Sequence[Itinerary], past: Past | None) -> list[Itinerary]:
    return [replace(each, past=past) for each in itineraries or [Itinerary(0, ())]]


def _is_as_good(day: Day, old: Route | None, new: Route) -> bool:
    if old is None or set(old.itinerary.orders) != set(new.itinerary.orders):
        return False
    return objective_cost(day, old) <= objective_cost(day, new) + TOLERANCE
