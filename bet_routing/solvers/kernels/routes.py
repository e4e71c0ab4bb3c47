"""Change a route, and bring its cached figures and the plan's score up to date."""

import math

import numpy as np

from bet_routing.solvers.kernels.detours import detour_kwh, leg_key
from bet_routing.solvers.kernels.energy import kwh_per_km, timed_kwh
from bet_routing.solvers.kernels.jit import inlined, kernel
from bet_routing.solvers.kernels.journal import save
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.records import NONE, SLACK, Record
from bet_routing.solvers.kernels.state import NOW, State


@inlined
def depot_of(problem: Problem, route: int) -> int:
    """The node that starts and ends a route."""
    return len(problem.sites) + route


@inlined
def join(state: State, node: int, following: int) -> None:
    """Make one node follow another."""
    state.nodes[node].next, state.nodes[following].previous = following, node


@kernel
def take_out(problem: Problem, state: State, order: int) -> None:
    """Move an order from its route to `pending`. The route is stale until `settle`."""
    node = state.nodes[order]
    save(problem, state, node.route)
    join(state, node.previous, node.next)
    node.route = NONE
    state.missing[NOW, problem.sites[order].level] += 1
    state.pending[state.counts.pending] = order
    state.counts.pending += 1


@kernel
def put_in(problem: Problem, state: State, order: int, after: int, detour: float) -> None:
    """Insert an order behind a node, the route's new detour being known."""
    route = state.nodes[after].route
    save(problem, state, route)
    join(state, order, state.nodes[after].next)
    join(state, after, order)
    state.missing[NOW, problem.sites[order].level] -= 1
    _count(problem, state, state.routes[route], -1)
    _measure(problem, state, route)
    state.routes[route].detour_kwh = detour
    _count(problem, state, state.routes[route], 1)


@kernel
def settle(problem: Problem, state: State, index: int) -> bool:
    """Price a changed route. False if it cannot be driven, as when a short cut was taken out."""
    route = state.routes[index]
    _count(problem, state, route, -1)
    is_sound = _measure(problem, state, index)
    detour = 0.0
    if is_sound and route.direct_kwh > problem.trucks[route.truck_type].start_kwh + SLACK:
        if route.size:
            detour = detour_kwh(problem, state, index, NONE, NONE, math.inf)
        is_sound = detour < math.inf
    route.detour_kwh = detour
    if not is_sound:  # keep infinities out of the running total
        route.direct_kwh = route.detour_kwh = 0.0
    _count(problem, state, route, 1)
    return is_sound


@kernel
def empty(problem: Problem, state: State, route: int) -> None:
    """Move all of a route's orders to `pending`."""
    depot = depot_of(problem, route)
    while state.nodes[depot].next != depot:
        take_out(problem, state, state.nodes[depot].next)
    settle(problem, state, route)


@inlined
def lacks_delivery(problem: Problem, state: State, route: int) -> bool:
    """Whether a route has only pickups where the rules forbid that."""
    has_none = state.routes[route].last_delivery == depot_of(problem, route)
    return bool(not problem.rules.pickup_only_routes and has_none and state.routes[route].size)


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
def _count(problem: Problem, state: State, route: Record, sign: int) -> None:
    score = state.scores[NOW]
    if route.size:
        score.energy_kwh += sign * (route.direct_kwh + route.detour_kwh)
        score.trucks += sign
        score.idle -= sign * problem.trucks[route.truck_type].must_drive


@kernel
def _measure(problem: Problem, state: State, index: int) -> bool:
    """Fill the cached figures of a route and its nodes. True if it keeps all but the battery."""
    route = state.routes[index]
    is_sound = _measure_backward(problem, state, index)
    _measure_forward(problem, state, index)
    if route.size == 0:
        fleet = state.fleets[route.truck_type]
        fleet.first_idle = min(fleet.first_idle, index)
    payload_kg = problem.trucks[route.truck_type].payload_kg
    return bool(is_sound and max(route.delivery_kg, route.pickup_kg) <= payload_kg + SLACK)


@inlined
def _measure_backward(problem: Problem, state: State, index: int) -> bool:
    nodes, route, depot = state.nodes, state.routes[index], depot_of(problem, index)
    latest_min = nodes[depot].latest_min = problem.sites[0].latest_min
    delivery_kg = pickup_kg = busy_min = 0.0
    size, last_delivery, following, is_sound = 0, depot, 0, True
    at = nodes[depot].previous
    while at != depot:
        node, site = nodes[at], problem.sites[at]
        minutes = problem.minutes[at, following] + site.service_min
        latest_min = node.latest_min = min(site.latest_min, latest_min - minutes)
        is_sound &= latest_min >= site.earliest_min - 2 * SLACK
        if site.is_pickup:
            pickup_kg += site.weight_kg
            is_sound &= last_delivery == depot
        else:
            delivery_kg += site.weight_kg
            last_delivery = at if last_delivery == depot else last_delivery
        busy_min, size, following, at = busy_min + minutes, size + 1, at, node.previous
    minutes = problem.minutes[0, following]
    route.delivery_kg, route.pickup_kg, route.busy_min = delivery_kg, pickup_kg, busy_min + minutes
    route.size, route.last_delivery = size, last_delivery
    return is_sound and latest_min - minutes >= problem.sites[0].earliest_min - 2 * SLACK


@inlined
def _measure_forward(problem: Problem, state: State, index: int) -> None:
    nodes, route = state.nodes, state.routes[index]
    truck, node = problem.trucks[route.truck_type], nodes[depot_of(problem, index)]
    cargo_kg, time_min = route.delivery_kg, problem.sites[0].earliest_min
    km, kwh, key = 0.0, 0.0, np.uint64(route.truck_type + 1)
    for _ in range(route.size + 1):
        following = nodes[node.next]
        site = problem.sites[following.site]
        leg_km = problem.km[node.site, following.site]
        leg_min = problem.minutes[node.site, following.site]
        node.route, node.cargo_kg, node.leave_min = index, cargo_kg, time_min
        node.km_before, node.leg_km = km, leg_km
        node.leg_timed_kwh = timed_kwh(truck, leg_km, leg_min) if truck.is_timed else 0.0
        km += leg_km
        kwh += kwh_per_km(truck, cargo_kg) * leg_km + node.leg_timed_kwh
        key += leg_key(problem, node.site, following.site)
        cargo_kg += site.weight_kg if site.is_pickup else -site.weight_kg
        time_min = max(time_min + leg_min, site.earliest_min) + site.service_min
        node = following
    route.km, route.direct_kwh, route.key = km, kwh, key
