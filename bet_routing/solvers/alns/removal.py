"""Section 4.3: the four removal operators. Each moves n orders to `state.pending`."""

import math

from bet_routing.solvers.alns.settings import Removal
from bet_routing.solvers.alns.workspace import Parameters, Workspace
from bet_routing.solvers.kernels.energy import leg_kwh
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.random_numbers import below
from bet_routing.solvers.kernels.route.links import depot_of, lacks_delivery, take_out
from bet_routing.solvers.kernels.runtime.jit import entry, inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE
from bet_routing.solvers.kernels.runtime.reference import by_reference
from bet_routing.solvers.kernels.state import State
from bet_routing.solvers.kernels.variants import empty, reprice

_RANDOM, _RANDOM_PATH, _WORST, _SHAW = map(int, Removal)


@entry
def destroy(problem: Problem, state: State, workspace: Workspace, operator: int) -> None:
    """Apply one removal operator."""
    _destroy(by_reference(problem), by_reference(state), workspace.parameters, operator)


@inlined
def _destroy(problem: Problem, state: State, parameters: Parameters, operator: int) -> None:
    count = min(parameters.removed, len(problem.orders) - state.counts.unassigned)
    if count == 0:
        return
    if operator == _RANDOM:
        _random_removal(problem, state, count)
    elif operator == _RANDOM_PATH:
        _random_path_removal(problem, state, count)
    elif operator == _WORST:
        _worst_removal(problem, state, count)
    else:
        _shaw_removal(problem, state, parameters, count)
    for i in range(state.counts.saved_routes):
        route = state.saved_route_ids[i]
        if not reprice(problem, state, route) or lacks_delivery(problem, state, route):
            empty(problem, state, route)


@inlined
def _any_served(problem: Problem, state: State) -> int:
    while True:
        order = int(problem.orders[below(state, len(problem.orders))])
        if state.nodes[order].route != NONE:
            return order


@inlined
def _random_removal(problem: Problem, state: State, count: int) -> None:
    for _ in range(count):
        take_out(problem, state, _any_served(problem, state))


@inlined
def _random_path_removal(problem: Problem, state: State, count: int) -> None:
    """Consecutive orders from a random one on, running from the depot into the next route."""
    node = _any_served(problem, state)
    for _ in range(count):
        while node >= len(problem.sites):
            route = (node - len(problem.sites) + 1) % len(state.routes)
            node = state.nodes[depot_of(problem, route)].next
        following = state.nodes[node].next
        take_out(problem, state, node)
        node = following


@inlined
def _worst_removal(problem: Problem, state: State, count: int) -> None:
    """Again and again the order with the largest c_i = f(s) - f(s without i)."""
    for _ in range(count):
        worst, worst_kwh = NONE, -math.inf
        for order in problem.orders:
            if state.nodes[order].route != NONE:
                saved_kwh = _saving_kwh(problem, state, order)
                if saved_kwh > worst_kwh:
                    worst, worst_kwh = order, saved_kwh
        route = state.nodes[worst].route
        take_out(problem, state, worst)
        reprice(problem, state, route)


@inlined
def _saving_kwh(problem: Problem, state: State, order: int) -> float:
    """What the route would save without this order, leaving its charging stops aside."""
    node, site = state.nodes[order], problem.sites[order]
    before, route = state.nodes[node.previous], state.routes[node.route]
    truck, behind = problem.trucks[route.truck_type], state.nodes[node.next].site
    cargo_kg = min(before.cargo_kg, node.cargo_kg)
    carried_km = route.km - node.km_before if site.is_pickup else node.km_before
    return float(
        leg_kwh(problem, truck, before.site, order, cargo_kg)
        + leg_kwh(problem, truck, order, behind, cargo_kg)
        - leg_kwh(problem, truck, before.site, behind, cargo_kg)
        + truck.kwh_per_km_kg * site.weight_kg * carried_km
    )


@inlined
def _shaw_removal(problem: Problem, state: State, parameters: Parameters, count: int) -> None:
    """A random order, then each time the one most related to the last removed."""
    last = _any_served(problem, state)
    take_out(problem, state, last)
    for _ in range(count - 1):
        closest, least = NONE, math.inf
        for order in problem.orders:
            if state.nodes[order].route != NONE:
                relatedness = _relatedness(problem, parameters, last, order)
                if relatedness < least:
                    closest, least = order, relatedness
        last = closest
        take_out(problem, state, last)


@kernel
def _relatedness(problem: Problem, parameters: Parameters, first: int, second: int) -> float:
    """Λ(i, j); smaller is more alike."""
    one, other, start_min = (
        problem.sites[first],
        problem.sites[second],
        problem.sites[0].earliest_min,
    )
    apart_min = max(one.earliest_min, start_min) - max(other.earliest_min, start_min)
    return float(
        parameters.per_km * problem.km[first, second]
        + parameters.per_min * abs(apart_min)
        + parameters.per_kg * abs(one.weight_kg - other.weight_kg)
    )
