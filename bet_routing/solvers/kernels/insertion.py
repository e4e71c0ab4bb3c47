"""Price the places where an order could go. The best so far stands in `state.choice`.

A place costs O(1): a delivery's weight rides from the depot to its stop, and a pickup's from its
stop to the depot. Places that overdraw the battery wait as candidates, and chargers are placed
only for those that could still win.
"""

import math

from bet_routing.solvers.kernels.chance import uniform
from bet_routing.solvers.kernels.detours import can_charge, detour_kwh
from bet_routing.solvers.kernels.energy import kwh_per_km, timed_kwh
from bet_routing.solvers.kernels.jit import inlined, kernel
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.records import NONE, SLACK, Record
from bet_routing.solvers.kernels.reference import copy_record
from bet_routing.solvers.kernels.routes import depot_of
from bet_routing.solvers.kernels.state import State


@inlined
def begin_choice(state: State, budget_kwh: float) -> None:
    """Start looking for a place that costs less than the budget."""
    state.choice.cost_kwh, state.choice.after = budget_kwh, NONE
    state.counts.candidates = 0


@inlined
def has_room(problem: Problem, route: Record, site: Record) -> bool:
    """Whether the payload allows this order on this route."""
    load_kg = route.pickup_kg if site.is_pickup else route.delivery_kg
    return bool(load_kg + site.weight_kg <= problem.trucks[route.truck_type].payload_kg + SLACK)


@inlined
def scan_route(problem: Problem, state: State, order: int, index: int, blink: float) -> None:
    """Try each place in a route that has room, overlooking any with probability `blink`."""
    nodes, route, site = state.nodes, state.routes[index], problem.sites[order]
    truck, depot = problem.trucks[route.truck_type], depot_of(problem, index)
    km_into, km_from = problem.km_into[order], problem.km[order]
    kwh_per_km_carried = truck.kwh_per_km_kg * site.weight_kg
    at = route.last_delivery if site.is_pickup else depot
    last = nodes[depot].previous if site.is_pickup else route.last_delivery
    while nodes[at].leave_min <= site.latest_min + SLACK:
        node = nodes[at]
        following = nodes[node.next]
        in_km, out_km = km_into[node.site], km_from[following.site]
        carried_km = node.km_before + in_km
        if site.is_pickup:
            carried_km = route.km - node.km_before - node.leg_km + out_km
        kwh = kwh_per_km(truck, node.cargo_kg) * (in_km + out_km - node.leg_km)
        kwh += kwh_per_km_carried * carried_km
        if truck.is_timed:
            kwh += timed_kwh(truck, in_km, problem.minutes_into[order, node.site])
            kwh += timed_kwh(truck, out_km, problem.minutes[order, following.site])
            kwh -= node.leg_timed_kwh
        if kwh - route.detour_kwh < state.choice.cost_kwh:
            _consider(problem, state, order, at, kwh, blink)
        if at == last:
            break
        at = node.next


@inlined
def _consider(
    problem: Problem, state: State, order: int, after: int, added_kwh: float, blink: float
) -> None:
    node, site = state.nodes[after], problem.sites[order]
    following, route = state.nodes[node.next], state.routes[node.route]
    in_min, out_min = problem.minutes_into[order, node.site], problem.minutes[order, following.site]
    start_min = max(node.leave_min + in_min, site.earliest_min)
    if start_min > min(site.latest_min, following.latest_min - site.service_min - out_min) + SLACK:
        return
    if uniform(state) < blink:
        return
    truck = problem.trucks[route.truck_type]
    short_kwh = route.direct_kwh + added_kwh - truck.start_kwh
    if short_kwh <= SLACK:
        choice = state.choice
        choice.cost_kwh, choice.detour_kwh, choice.after = added_kwh - route.detour_kwh, 0.0, after
    elif can_charge(problem):
        added_min = in_min + site.service_min + out_min - problem.minutes[node.site, following.site]
        if _has_time_to_charge(problem, truck, route.busy_min + added_min, short_kwh):
            candidate = state.candidates[state.counts.candidates]
            candidate.least_kwh, candidate.after = added_kwh - route.detour_kwh, after
            state.counts.candidates += 1


@inlined
def _has_time_to_charge(problem: Problem, truck: Record, busy_min: float, short_kwh: float) -> bool:
    """A quick test that spares the planner hopeless routes; short cuts could rarely beat it."""
    if problem.rules.while_serving or problem.rules.is_small:
        return True
    depot, rules = problem.sites[0], problem.rules
    free_min = depot.latest_min - depot.earliest_min - busy_min
    most_min = min(free_min, rules.max_stops * rules.max_charge_min)
    most_kwh = min(most_min * truck.best_kwh_per_min, rules.max_stops * truck.top_kwh)
    return bool(short_kwh <= most_kwh + SLACK)


@kernel
def charge_candidates(problem: Problem, state: State, order: int, tries: int) -> None:
    """Place chargers for the most promising candidates, while any could still win."""
    choice, counts = state.choice, state.counts
    for _ in range(min(tries, counts.candidates)):
        best = 0
        for i in range(1, counts.candidates):
            if state.candidates[i].least_kwh < state.candidates[best].least_kwh:
                best = i
        least_kwh, after = state.candidates[best].least_kwh, state.candidates[best].after
        if least_kwh >= choice.cost_kwh:
            return
        counts.candidates -= 1
        copy_record(state.candidates[best], state.candidates[counts.candidates])
        route = state.nodes[after].route
        detour = detour_kwh(problem, state, route, order, after, choice.cost_kwh - least_kwh)
        if detour < math.inf:
            choice.cost_kwh, choice.detour_kwh, choice.after = least_kwh + detour, detour, after
