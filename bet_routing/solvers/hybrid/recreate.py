"""Greedy insertion with blinks: each pending order in turn takes its cheapest place."""

import math

from bet_routing.solvers.hybrid.penalties import penalty_kwh
from bet_routing.solvers.hybrid.search import Search
from bet_routing.solvers.kernels.chance import below, shuffle, uniform
from bet_routing.solvers.kernels.insertion import (
    begin_choice,
    charge_candidates,
    has_room,
    scan_route,
)
from bet_routing.solvers.kernels.jit import inlined, kernel
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.records import NONE
from bet_routing.solvers.kernels.routes import empty, idle_route, lacks_delivery, put_in
from bet_routing.solvers.kernels.state import NOW, State

_RETRIED = 6  # absent orders tried again each iteration
_FEW_ROUTES = 12  # up to here, scanning all routes is quicker than finding the near ones


@kernel
def add_absent(state: State) -> None:
    """Make a few absent orders pending."""
    counts = state.counts
    for i in range(min(_RETRIED, counts.absent)):
        j = i + below(state, counts.absent - i)
        order, displaced = state.absent[j], state.absent[i]
        state.absent[i], state.absent_at[order] = order, i
        state.absent[j], state.absent_at[displaced] = displaced, j
        state.pending[counts.pending] = order
        counts.pending += 1


@kernel
def sort_pending(problem: Problem, state: State, search: Search) -> None:
    """Order the pending orders by a rule drawn at random, after their priority."""
    pending, keys, draw = state.pending, search.sort_keys, 14 * uniform(state)
    shuffle(state, pending, state.counts.pending)
    by_priority = problem.rules.levels > 1 and state.counts.absent > 0 and uniform(state) < 0.8
    for i in range(state.counts.pending):
        order = pending[i]
        key = _sort_key(problem, order, draw)
        keys[order] = key = key + 1e9 * problem.sites[order].level if by_priority else key
        while i > 0 and keys[pending[i - 1]] > key:
            pending[i] = pending[i - 1]
            i -= 1
        pending[i] = order


@inlined
def _sort_key(problem: Problem, order: int, draw: float) -> float:
    site = problem.sites[order]
    if draw < 4:
        return 0.0
    if draw < 8:
        return float(-site.weight_kg)
    if draw < 11:
        return float(problem.km[0, order] * (-1 if draw < 10 else 1))
    if draw < 12:
        return float(min(site.latest_min, 1e6) - max(site.earliest_min, 0.0))
    return float(max(site.earliest_min, 0.0) if draw < 13 else -min(site.latest_min, 1e6))


@kernel
def recreate(problem: Problem, state: State, search: Search, limit_kwh: float) -> bool:
    """Place the pending orders; one that costs more than the penalty, or fits nowhere, stays out.

    Gives up, returning False, once energy and penalties together must pass the limit.
    """
    if not _place_each(problem, state, search, limit_kwh):
        return False
    if problem.rules.pickup_only_routes:
        return True
    placed = state.counts.pending
    for i in range(state.counts.saved_routes):
        route = state.saved_route_ids[i]
        if lacks_delivery(problem, state, route):
            if limit_kwh < math.inf:
                return False
            empty(problem, state, route)
    _drop_repeats(state, placed)
    if limit_kwh == math.inf:  # pickups that came before any delivery get a second chance
        _place_each(problem, state, search, limit_kwh)
    return True


@inlined
def _drop_repeats(state: State, first_new: int) -> None:
    """List an order once, though it was taken out twice."""
    kept = first_new
    for i in range(first_new, state.counts.pending):
        is_new = True
        for j in range(first_new):
            is_new &= state.pending[j] != state.pending[i]
        if is_new:
            state.pending[kept] = state.pending[i]
            kept += 1
    state.counts.pending = kept


@kernel
def _place_each(problem: Problem, state: State, search: Search, limit_kwh: float) -> bool:
    choice = state.choice
    for i in range(state.counts.pending):
        order = state.pending[i]
        if state.nodes[order].route != NONE:
            continue
        spare_kwh = limit_kwh - state.scores[NOW].energy_kwh
        out_kwh = penalty_kwh(search, order)
        _choose_place(problem, state, search, order, min(spare_kwh, out_kwh))
        if choice.after != NONE:
            put_in(problem, state, order, choice.after, choice.detour_kwh)
        elif limit_kwh < math.inf:
            if out_kwh >= spare_kwh:
                return False
            limit_kwh -= out_kwh
    return True


@inlined
def _choose_place(
    problem: Problem, state: State, search: Search, order: int, budget_kwh: float
) -> None:
    score, tries = state.scores[NOW], search.control.charging_tries
    begin_choice(state, budget_kwh)
    if score.idle > 0 and uniform(state) < 0.5:
        _scan_idle(problem, state, order)
        charge_candidates(problem, state, order, tries)
        if state.choice.after != NONE:
            return
    is_absent = state.absent_at[order] != NONE
    if score.trucks <= _FEW_ROUTES or is_absent or search.control.near_orders == 0:
        _scan_used(problem, state, search, order)
    else:
        _scan_near(problem, state, search, order)
    if problem.rules.is_small:
        tries = len(state.candidates)
    if state.counts.candidates:
        charge_candidates(problem, state, order, tries)
    if state.choice.after == NONE or not problem.rules.fewest_trucks:
        state.counts.candidates = 0
        _scan_idle(problem, state, order)
        if state.counts.candidates:
            charge_candidates(problem, state, order, len(problem.trucks))


@kernel
def _scan_used(problem: Problem, state: State, search: Search, order: int) -> None:
    site = problem.sites[order]
    for truck_type in range(len(problem.trucks)):
        first = problem.trucks[truck_type].first_route
        for index in range(first, state.fleets[truck_type].end_used):
            if state.routes[index].size and has_room(problem, state.routes[index], site):
                scan_route(problem, state, order, index, search.control.blink)


@kernel
def _scan_near(problem: Problem, state: State, search: Search, order: int) -> None:
    """The routes that this iteration changed, and those that serve a near order."""
    control, site, changed = search.control, problem.sites[order], state.counts.saved_routes
    control.stamp += 1
    for i in range(changed + min(control.near_orders, problem.neighbours.shape[1])):
        if i < changed:
            index = state.saved_route_ids[i]
        else:
            index = state.nodes[problem.neighbours[order, i - changed]].route
        if index != NONE and search.seen[index] != control.stamp:
            search.seen[index] = control.stamp
            if state.routes[index].size and has_room(problem, state.routes[index], site):
                scan_route(problem, state, order, index, control.blink)


@kernel
def _scan_idle(problem: Problem, state: State, order: int) -> None:
    site = problem.sites[order]
    if state.scores[NOW].trucks >= state.counts.max_trucks:
        return
    if site.is_pickup and not problem.rules.pickup_only_routes:
        return
    # Now and then only one type is offered, or a small truck that is cheap would always win.
    types = len(problem.trucks)
    only = below(state, types) if types > 1 and uniform(state) < 0.3 else NONE
    for i in range(types):
        index = idle_route(problem, state, (max(only, 0) + i) % types)
        if index != NONE and has_room(problem, state.routes[index], site):
            before = state.choice.after, state.counts.candidates
            scan_route(problem, state, order, index, 0.0)
            if only != NONE and before != (state.choice.after, state.counts.candidates):
                return
