"""`replan`: fix the past, solve the rest as a day of its own, and judge the whole day."""

import os
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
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
)
from bet_routing.model.past import Past
from bet_routing.model.resuming.joining import joined
from bet_routing.model.units import TOLERANCE
from bet_routing.replanning.calming import calmed
from bet_routing.replanning.changes import changes_of
from bet_routing.replanning.pasts import cuts_of, on_this_day
from bet_routing.replanning.settling import Settled, settled
from bet_routing.replanning.sightings import Status, sightings_of
from bet_routing.solvers import solve
from bet_routing.solvers.keeping import check_names

_MENDING_ITERATIONS, _MENDING_S = 500, 0.3  # for the deliveries aboard one truck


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
    search = partial(_search_briefly, options=options)
    start = settled(day, Past(now_min, tuple(c.past for c in cuts)), planned, keep, search)
    result = _solved(start, planned, options)
    after = calmed(day, result.plan, planned)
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


def _search_briefly(day: Day, options: dict[str, Any]) -> Sequence[Route]:
    """It looks at the clock only if the whole run does, so that a run by iterations repeats."""
    how = {name: value for name, value in options.items() if name in ("seed", "stop", "on_notice")}
    is_timed = options.get("iterations") is None or options.get("time_limit_s") is not None
    how["time_limit_s"] = _MENDING_S if is_timed else None
    return solve(day, iterations=_MENDING_ITERATIONS, workers=1, **how).plan.routes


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
