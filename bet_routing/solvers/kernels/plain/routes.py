"""Change a route, and bring its cached figures and the plan's score up to date."""

import math

from bet_routing.solvers.kernels.charging.detours import (
    Change,
    charging_of,
    is_late_without_stops,
    key_with,
)
from bet_routing.solvers.kernels.plain.measuring import measure, spread_backward, spread_forward
from bet_routing.solvers.kernels.plain.positions import added_kwh, added_min, time_warp_with_min
from bet_routing.solvers.kernels.problem import NO_ROAD, Problem
from bet_routing.solvers.kernels.route.journal import save
from bet_routing.solvers.kernels.route.links import count_in_score, join
from bet_routing.solvers.kernels.route.penalties import excess_kg, penalty_of
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE, SLACK
from bet_routing.solvers.kernels.state import NOW, State


@kernel
def put_in(problem: Problem, state: State, order: int) -> None:
    """Insert an order at the position in `state.choice`."""
    after, choice = state.choice.after, state.choice
    node, site = state.nodes[after], problem.sites[order]
    route, following = state.routes[node.route], node.next
    save(problem, state, node.route)
    count_in_score(problem, state, route, -1)
    route.direct_kwh += added_kwh(problem, state, order, after)
    route.busy_min += added_min(problem, state, order, after)
    route.charging_warp_min = choice.time_warp_min - time_warp_with_min(
        problem, state, order, after
    )
    route.time_warp_min = choice.time_warp_min
    route.key = key_with(problem, state, order, after)
    route.size, route.detour_kwh, route.budget = (
        route.size + 1,
        choice.detour_kwh,
        choice.budget,
    )
    if site.is_pickup:
        route.pickup_kg += site.weight_kg
    else:
        route.delivery_kg += site.weight_kg
        route.last_delivery = order if after == route.last_delivery else route.last_delivery
    route.cost = route.direct_kwh + route.detour_kwh
    _set_penalty(problem, state, node.route)
    count_in_score(problem, state, route, 1)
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
    count_in_score(problem, state, route, -1)
    is_feasible = measure(problem, state, index) and route.km < NO_ROAD
    _set_penalty(problem, state, index)
    is_feasible &= route.penalty < math.inf
    route.detour_kwh, route.budget = 0.0, math.inf
    if route.size == 0:
        fleet = state.fleets[route.truck_type]
        fleet.first_idle = min(fleet.first_idle, index)
    elif is_feasible and _needs_stops(problem, state, index):
        is_feasible = _add_stops(problem, state, index)
    if not is_feasible:  # keep infinities out of the running totals
        route.direct_kwh = route.detour_kwh = route.penalty = 0.0
    route.cost = route.direct_kwh + route.detour_kwh
    count_in_score(problem, state, route, 1)
    return is_feasible


@inlined
def _add_stops(problem: Problem, state: State, index: int) -> bool:
    route = state.routes[index]
    unchanged = Change(NONE, NONE, route.time_warp_min > 0)
    charging = charging_of(problem, state, index, unchanged, math.inf)
    if charging.cost == math.inf:
        return False
    route.charging_warp_min = charging.time_warp_min - route.time_warp_min
    route.time_warp_min = charging.time_warp_min
    route.detour_kwh, route.budget = charging.detour_kwh, charging.budget_kwh
    _set_penalty(problem, state, index)
    return True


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
    route.penalty = penalty_of(state.weights[index], route.time_warp_min, route.excess_kg)
