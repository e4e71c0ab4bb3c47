"""The third tier: the charging stops and amounts that add least to a staged route's cost.

What they add is the route's surplus: the detours, the surcharges and the longer duty.
"""

import math

import numpy as np

from bet_routing.solvers.kernels.charging.shortlists import shortlist
from bet_routing.solvers.kernels.energy import leg_kwh
from bet_routing.solvers.kernels.general.labels import Arrival, add_label, level_kwh, reach
from bet_routing.solvers.kernels.general.legs import measure_legs
from bet_routing.solvers.kernels.general.measuring import drive_home, drive_to
from bet_routing.solvers.kernels.general.timing import (
    Timing,
    joined,
    not_before,
    store,
    stored,
    visit,
)
from bet_routing.solvers.kernels.general.windows import begin_at_depot, begin_with, extend
from bet_routing.solvers.kernels.general_state import ChargingMemo
from bet_routing.solvers.kernels.problem import LATEST_MIN, Problem
from bet_routing.solvers.kernels.random_numbers import scrambled
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE, SLACK
from bet_routing.solvers.kernels.state import State

_STOP_COST = 1e-7  # of two equally cheap ways, the one with fewer stops wins
_LONG_LEG = 0.75  # of a full charge: such a leg may need chargers in a row
_MOST_EFFORT = 3_000_000  # a few hundredths of a second
_CHARGERS_A_LEG = 3  # of the shortlist


@inlined
def add_charging(problem: Problem, state: State, budget: float) -> bool:
    """Add the surplus to the totals of the measured route. False if none is under the budget."""
    totals, memos = state.general.totals, state.general.memos
    if totals.kwh <= problem.trucks[state.general.scratch.truck_type].start_kwh + SLACK:
        return True
    if totals.time_warp_min > 0 or len(problem.chargers) == 0:  # a late route does not charge
        return False
    memo: ChargingMemo = memos[np.int64(scrambled(totals.key) >> np.uint64(32)) & (len(memos) - 1)]
    if memo.key != totals.key or (memo.budget == -math.inf and memo.surplus < budget):
        surplus = plan_charging(problem, state, budget)
        memo.key, memo.detour_kwh = totals.key, state.general.scratch.best_detour_kwh
        memo.surplus, memo.budget = (
            min(surplus, budget),
            budget if surplus < math.inf else -math.inf,
        )
    totals.cost += memo.surplus
    totals.detour_kwh, totals.budget = memo.detour_kwh, memo.budget
    return memo.budget > -math.inf and memo.surplus < budget


@kernel
def plan_charging(problem: Problem, state: State, budget: float) -> float:
    """The least surplus found for the measured route; infinite if none is under the budget.

    `scratch.best_label` then leads back through the stops. The answer depends only on the route and
    the budget.
    """
    scratch = state.general.scratch
    measure_legs(problem, state)
    scratch.budget, scratch.labels, scratch.best_label = budget, 0, NONE
    # A way with few stops is quick to find, and its surplus then prunes the ways with more.
    scratch.max_stops = scratch.effort = 0
    while True:
        _label(problem, state)
        is_enough = scratch.best_label != NONE and scratch.budget <= _STOP_COST
        if is_enough or scratch.max_stops == problem.rules.max_stops or problem.rules.is_halted:
            break
        scratch.max_stops = (
            scratch.max_stops + 1 if scratch.max_stops < 2 else problem.rules.max_stops
        )
    return (
        scratch.budget if scratch.best_label != NONE and not problem.rules.is_halted else math.inf
    )


@kernel
def _label(problem: Problem, state: State) -> None:
    """One pass along the route, with at most `scratch.max_stops` stops."""
    stops, labels, scratch = state.general.stops, state.general.labels, state.general.scratch
    truck = problem.general.trucks[scratch.truck_type]
    for leg in range(scratch.stops):
        stops[leg].first_label = NONE
    begin_at_depot(problem, state, truck, stops[0].release_min)
    for way in range(min(scratch.timings, len(labels) - scratch.labels)):
        label = labels[scratch.labels]
        store(label.timing, stored(state.general.timings[way].timing))
        label.kwh, label.cost, label.detour_kwh = (
            problem.trucks[scratch.truck_type].start_kwh,
            0.0,
            0.0,
        )
        label.site, label.charger, label.leg, label.stops = truck.start, NONE, 0, 0
        label.before, label.is_stop = NONE, False
        add_label(state)
    for leg in range(scratch.stops - 1):
        index = stops[leg].first_label
        while index != NONE:
            if not labels[index].is_dominated:
                _drive_on(problem, state, index)
            index = labels[index].next


@kernel
def _drive_on(problem: Problem, state: State, index: int) -> None:
    """Follow the route from a label to its next free chance to charge, trying stops on the way."""
    label, stops, scratch = state.general.labels[index], state.general.stops, state.general.scratch
    truck, terms = problem.trucks[scratch.truck_type], problem.general.trucks[scratch.truck_type]
    is_at_reload = label.leg > 0 and not label.is_stop and not problem.sites[label.site].is_order
    begin_with(state, not_before(stops[label.leg].release_min if is_at_reload else -LATEST_MIN))
    here, used_kwh, most_kwh = label.site, 0.0, level_kwh(problem, state, label, math.inf)
    for leg in range(label.leg, scratch.stops - 1):
        goal, kwh = stops[leg + 1], stops[leg].leg_kwh
        if here != stops[leg].site:
            kwh = leg_kwh(problem, truck, here, goal.site, stops[leg].cargo_kg)
        if label.stops < scratch.max_stops and used_kwh + kwh + goal.rest_kwh > label.kwh + SLACK:
            _try_stops(problem, state, index, leg, used_kwh, most_kwh)
        used_kwh += kwh
        if used_kwh > most_kwh + SLACK:
            return
        is_home, charger = leg + 2 == scratch.stops, problem.general.sites[goal.site].charger
        if is_home:
            drive_home(problem, state, terms, here)
        else:
            drive_to(problem, state, terms, here, goal.site)
        if is_home or charger != NONE:
            arrival = Arrival(
                used_kwh, 0.0, 0.0, goal.site, charger + 0, leg + 1, False,
                goal.rest_kwh, goal.rest_min, stops[leg].free_kwh,
            )  # fmt: skip
            _reach_by_each_way(problem, state, index, arrival, 0.0, not_before(-LATEST_MIN))
            return
        if not problem.sites[goal.site].is_order:
            extend(state, 0.0, not_before(goal.release_min))
        here = goal.site


@kernel
def _try_stops(
    problem: Problem, state: State, index: int, leg: int, used_kwh: float, most_kwh: float
) -> None:
    """Try the chargers on one leg, which the label reaches having used so much."""
    label, scratch = state.general.labels[index], state.general.scratch
    truck, terms = problem.trucks[scratch.truck_type], problem.general.trucks[scratch.truck_type]
    stop, goal = state.general.stops[leg], state.general.stops[leg + 1]
    is_thorough = problem.rules.tries_all_chargers or scratch.stops <= 3
    is_thorough |= stop.leg_kwh > _LONG_LEG * truck.top_kwh
    is_chain = label.is_stop and leg == label.leg
    if (is_chain and not is_thorough) or scratch.effort > _MOST_EFFORT or problem.rules.is_halted:
        return
    here, listed = (
        label.site if is_chain else stop.site,
        shortlist(problem, state, stop.site, goal.site),
    )
    direct_kwh = leg_kwh(problem, truck, here, goal.site, stop.cargo_kg)
    stay_and_rest_min = stop.rest_min - problem.least_minutes[stop.site, goal.site]
    for i in range(len(problem.chargers) if is_thorough else min(listed.count, _CHARGERS_A_LEG)):
        number = i if is_thorough else listed.chargers[i] + 0
        charger = problem.chargers[number]
        there_kwh = leg_kwh(problem, truck, here, charger.site, stop.cargo_kg)
        onward_kwh = leg_kwh(problem, truck, charger.site, goal.site, stop.cargo_kg)
        detour_km = problem.km[here, charger.site] + problem.km[charger.site, goal.site]
        detour_km, detour_kwh = (
            detour_km - problem.km[here, goal.site],
            there_kwh + onward_kwh - direct_kwh,
        )
        cost = (
            max(0.0, terms.cost_per_km * detour_km + terms.cost_per_kwh * detour_kwh) + _STOP_COST
        )
        if used_kwh + there_kwh <= most_kwh + SLACK and label.cost + cost < scratch.budget:
            onward_min = problem.least_minutes[charger.site, goal.site]
            arrival = Arrival(
                used_kwh + there_kwh, cost, detour_kwh, charger.site, number, leg, True,
                onward_kwh + goal.rest_kwh, onward_min + stay_and_rest_min, stop.free_kwh,
            )  # fmt: skip
            by_min = goal.latest_min - onward_min - charger.plug_min
            _reach_stop(problem, state, index, arrival, problem.minutes[here, charger.site], by_min)


@inlined
def _reach_stop(
    problem: Problem, state: State, index: int, arrival: Arrival, leg_min: float, by_min: float
) -> None:
    """Reach a charging stop by some time, in each of the charger's windows."""
    site, plug_min = problem.general.sites[arrival.site], problem.chargers[arrival.charger].plug_min
    for i in range(
        site.first_window, site.end_window if site.has_charger_hours else site.first_window + 1
    ):
        window, plugging = problem.general.windows[i], visit(plug_min, -LATEST_MIN, by_min)
        if site.has_charger_hours:
            plugging = visit(plug_min, window.earliest_min, min(window.latest_min, by_min))
        _reach_by_each_way(problem, state, index, arrival, leg_min, plugging)


@inlined
def _reach_by_each_way(
    problem: Problem, state: State, index: int, arrival: Arrival, between_min: float, last: Timing
) -> None:
    """Complete each way through the windows with a last part, and reach the chance by it."""
    for way in range(state.general.scratch.timings):
        timing = joined(stored(state.general.timings[way].timing), between_min, last)
        if timing.time_warp_min <= SLACK:
            reach(problem, state, index, arrival, timing)
