"""Change a route, and bring its cached figures and the plan's score up to date."""

import math

from bet_routing.solvers.kernels.charging.detours import detour_kwh, is_late_without_stops, key_with
from bet_routing.solvers.kernels.plain.measuring import measure, spread_backward, spread_forward
from bet_routing.solvers.kernels.plain.positions import added_kwh, added_min, time_warp_with_min
from bet_routing.solvers.kernels.problem import NO_ROAD, Problem
from bet_routing.solvers.kernels.route.journal import save
from bet_routing.solvers.kernels.route.penalties import excess_kg, penalty_kwh
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE, SLACK
from bet_routing.solvers.kernels.state import NOW, Route, State


@inlined
def depot_of(problem: Problem, route: int) -> int:
    """The node that starts and ends a route."""
    return len(problem.sites) + route


@inlined
def join(problem: Problem, state: State, at: int, following: int) -> None:
    """Make one node follow another."""
    node, site = state.nodes[at], state.nodes[following].site
    node.next, state.nodes[following].previous = following, at
    node.leg_km, node.leg_min = problem.km[node.site, site], problem.least_minutes[node.site, site]


@kernel
def take_out(problem: Problem, state: State, order: int) -> None:
    """Move an order from its route to `pending`. The route is stale until `reprice`."""
    node = state.nodes[order]
    save(problem, state, node.route)
    join(problem, state, node.previous, node.next)
    node.route = NONE
    state.unassigned_counts[NOW, problem.sites[order].level] += 1
    state.pending[state.counts.pending] = order
    state.counts.pending += 1


@kernel
def put_in(problem: Problem, state: State, order: int) -> None:
    """Insert an order at the position in `state.choice`."""
    after, choice = state.choice.after, state.choice
    node, site = state.nodes[after], problem.sites[order]
    route, following = state.routes[node.route], node.next
    save(problem, state, node.route)
    _count(problem, state, route, -1)
    route.direct_kwh += added_kwh(problem, state, order, after)
    route.busy_min += added_min(problem, state, order, after)
    route.time_warp_min = time_warp_with_min(problem, state, order, after)
    route.key = key_with(problem, state, order, after)
    route.size, route.detour_kwh, route.budget_kwh = (
        route.size + 1,
        choice.detour_kwh,
        choice.budget_kwh,
    )
    if site.is_pickup:
        route.pickup_kg += site.weight_kg
    else:
        route.delivery_kg += site.weight_kg
        route.last_delivery = order if after == route.last_delivery else route.last_delivery
    _set_penalty(problem, state, node.route)
    _count(problem, state, route, 1)
    state.unassigned_counts[NOW, site.level] -= 1
    state.nodes[order].route, state.nodes[order].cargo_kg = node.route, node.cargo_kg
    join(problem, state, after, order)
    join(problem, state, order, following)
    spread_forward(problem, state, order)
    spread_backward(problem, state, order)


@kernel
def reprice(problem: Problem, state: State, index: int) -> bool:
    """Price a changed route. False if it cannot be driven, as when a short cut was taken out."""
    route = state.routes[index]
    _count(problem, state, route, -1)
    is_feasible = measure(problem, state, index) and route.km < NO_ROAD
    _set_penalty(problem, state, index)
    is_feasible &= route.penalty_kwh < math.inf
    detour, route.budget_kwh = 0.0, math.inf
    if route.size == 0:
        fleet = state.fleets[route.truck_type]
        fleet.first_idle = min(fleet.first_idle, index)
    elif is_feasible and _needs_stops(problem, state, index):
        detour = math.inf  # no charging is planned for a late route
        if route.time_warp_min == 0:
            detour = detour_kwh(problem, state, index, NONE, NONE, math.inf)
            route.budget_kwh = state.planning.budget_kwh
        is_feasible = detour < math.inf
    route.detour_kwh = detour
    if not is_feasible:  # keep infinities out of the running totals
        route.direct_kwh = route.detour_kwh = route.penalty_kwh = 0.0
    _count(problem, state, route, 1)
    return is_feasible


@inlined
def _needs_stops(problem: Problem, state: State, index: int) -> bool:
    route = state.routes[index]
    if route.direct_kwh > problem.trucks[route.truck_type].start_kwh + SLACK:
        return True
    may_be_late = problem.rules.has_short_cuts and route.time_warp_min == 0
    return may_be_late and is_late_without_stops(problem, state, index, NONE, NONE)


@inlined
def _set_penalty(problem: Problem, state: State, index: int) -> None:
    route = state.routes[index]
    truck = problem.trucks[route.truck_type]
    route.excess_kg = excess_kg(truck, route.delivery_kg, route.pickup_kg)
    route.penalty_kwh = penalty_kwh(state.weights[index], route.time_warp_min, route.excess_kg)


@kernel
def empty(problem: Problem, state: State, route: int) -> None:
    """Move all of a route's orders to `pending`."""
    depot = depot_of(problem, route)
    while state.nodes[depot].next != depot:
        take_out(problem, state, state.nodes[depot].next)
    reprice(problem, state, route)


@inlined
def lacks_delivery(problem: Problem, state: State, route: int) -> bool:
    """Whether a route has only pickups where the rules forbid that."""
    has_none = state.routes[route].last_delivery == depot_of(problem, route)
    return not problem.rules.pickup_only_routes and has_none and state.routes[route].size > 0


@inlined
def idle_route(problem: Problem, state: State, truck_type: int) -> int:
    """The first unused route of a type, or NONE."""
    fleet, end_route = state.fleets[truck_type], problem.trucks[truck_type].end_route
    while fleet.first_idle < end_route and state.routes[fleet.first_idle].size:
        fleet.first_idle += 1
    if fleet.first_idle == end_route:
        return NONE
    fleet.end_used = max(fleet.end_used, fleet.first_idle + 1)
    return int(fleet.first_idle)


@inlined
def _count(problem: Problem, state: State, route: Route, sign: int) -> None:
    score = state.scores[NOW]
    if route.size:
        score.energy_kwh += sign * (route.direct_kwh + route.detour_kwh)
        score.penalty_kwh += sign * route.penalty_kwh
        score.infeasible += sign * (route.time_warp_min + route.excess_kg > 0)
        score.trucks += sign
        score.idle -= sign * problem.trucks[route.truck_type].must_drive
