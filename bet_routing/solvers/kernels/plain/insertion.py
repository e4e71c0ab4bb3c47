"""Prices the positions where an order could go, and keeps the best in `state.choice`.

Positions that overdraw the battery wait as candidates, and chargers are placed only for those that
could still be the cheapest.
"""

import math

from bet_routing.solvers.kernels.charging.detours import (
    can_charge,
    detour_kwh,
    is_late_without_stops,
)
from bet_routing.solvers.kernels.plain.positions import (
    added_kwh,
    added_kwh_in,
    added_min,
    excess_with_kg,
    time_warp_with_min,
)
from bet_routing.solvers.kernels.problem import Problem, Truck
from bet_routing.solvers.kernels.route.links import depot_of
from bet_routing.solvers.kernels.route.penalties import penalty_of
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE, SLACK
from bet_routing.solvers.kernels.runtime.reference import copy_record
from bet_routing.solvers.kernels.state import State


@inlined
def begin_choice(state: State, budget_kwh: float) -> None:
    """Start looking for a position that costs less than the budget."""
    state.choice.cost, state.choice.after = budget_kwh, NONE
    state.counts.candidates = 0


@inlined
def scan_route(problem: Problem, state: State, order: int, index: int) -> None:
    """Try each position in a route."""
    nodes, route, site = state.nodes, state.routes[index], problem.sites[order]
    if penalty_of(state.weights[index], 0.0, excess_with_kg(problem, route, site)) == math.inf:
        return
    depot = depot_of(problem, index)
    at = route.last_delivery if site.is_pickup else depot
    last = nodes[depot].previous if site.is_pickup else route.last_delivery
    by_min = site.latest_min + SLACK if state.weights[index].per_min == math.inf else math.inf
    relief_kwh, choice = route.detour_kwh + route.penalty, state.choice
    while nodes[at].leave_min <= by_min:
        kwh = added_kwh_in(problem, route, site, order, nodes[at], nodes[nodes[at].next].site)
        if kwh - relief_kwh < choice.cost:
            try_position(problem, state, order, at)
        if at == last:
            break
        at = nodes[at].next


@inlined
def try_position(problem: Problem, state: State, order: int, after: int) -> None:
    """Make a position the choice if it is cheaper, or a candidate if it needs stops."""
    index, choice = state.nodes[after].route, state.choice
    route, site = state.routes[index], problem.sites[order]
    kwh = added_kwh(problem, state, order, after)
    if kwh - route.detour_kwh - route.penalty >= choice.cost:
        return
    time_warp_min = time_warp_with_min(problem, state, order, after)
    new_penalty = penalty_of(
        state.weights[index], time_warp_min, excess_with_kg(problem, route, site)
    )
    cost = kwh - route.detour_kwh - route.penalty + new_penalty
    if cost >= choice.cost:
        return
    truck = problem.trucks[route.truck_type]
    short_kwh = route.direct_kwh + kwh - truck.start_kwh
    needs_stops = short_kwh > SLACK
    if problem.rules.has_short_cuts and not needs_stops and time_warp_min == 0:
        needs_stops = is_late_without_stops(problem, state, index, order, after)
    if not needs_stops:
        choice.cost, choice.detour_kwh, choice.after = cost, 0.0, after
        choice.budget = math.inf
    elif time_warp_min == 0 and can_charge(problem):
        busy_min = route.busy_min + added_min(problem, state, order, after)
        if _has_time_to_charge(problem, truck, busy_min, short_kwh):
            candidate = state.candidates[state.counts.candidates]
            candidate.least_kwh, candidate.after = cost, after
            state.counts.candidates += 1


@inlined
def _has_time_to_charge(problem: Problem, truck: Truck, busy_min: float, short_kwh: float) -> bool:
    """Whether the shift has time left to charge what is missing. Short cuts are ignored here."""
    if problem.rules.while_serving or problem.rules.tries_all_chargers:
        return True
    depot, rules = problem.sites[0], problem.rules
    free_min = depot.latest_min - depot.earliest_min - busy_min
    most_min = min(free_min, rules.max_stops * rules.max_charge_min)
    most_kwh = min(most_min * truck.best_kwh_per_min, rules.max_stops * truck.top_kwh)
    return short_kwh <= most_kwh + SLACK


@kernel
def charge_candidates(problem: Problem, state: State, order: int, tries: int) -> None:
    """Place chargers for the most promising candidates, while any could win; drop the rest."""
    choice, counts = state.choice, state.counts
    for _ in range(min(tries, counts.candidates)):
        best = 0
        for i in range(1, counts.candidates):
            if state.candidates[i].least_kwh < state.candidates[best].least_kwh:
                best = i
        least_kwh, after = state.candidates[best].least_kwh, state.candidates[best].after
        if least_kwh >= choice.cost:
            break
        counts.candidates -= 1
        copy_record(state.candidates[best], state.candidates[counts.candidates])
        route = state.nodes[after].route
        detour = detour_kwh(problem, state, route, order, after, choice.cost - least_kwh)
        if detour < math.inf:
            choice.cost, choice.detour_kwh, choice.after = least_kwh + detour, detour, after
            choice.budget = state.planning.budget_kwh
    counts.candidates = 0
