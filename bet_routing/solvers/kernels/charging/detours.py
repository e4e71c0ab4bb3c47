"""The energy that charging stops add to a route, cached by a hash of the route."""

import math

import numpy as np

from bet_routing.solvers.kernels.charging.labelling import plan_charging
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.random_numbers import scrambled
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE
from bet_routing.solvers.kernels.state import State

_FIRST_WIDENING = 0.03  # of a full charge


@inlined
def leg_key(problem: Problem, origin: int, site: int) -> np.uint64:
    """A leg's share of a route's key."""
    return problem.sites[origin].key_from * problem.sites[site].key_to


@inlined
def key_with(problem: Problem, state: State, order: int, after: int) -> np.uint64:
    """The key of a route with `order` behind node `after`."""
    node = state.nodes[after]
    behind = state.nodes[node.next].site
    key: np.uint64 = state.routes[node.route].key - leg_key(problem, node.site, behind)
    return key + leg_key(problem, node.site, order) + leg_key(problem, order, behind)


@inlined
def can_charge(problem: Problem) -> bool:
    """Whether any route could take energy on its way."""
    return problem.rules.max_stops > 0 or problem.rules.while_serving


@kernel
def stage(problem: Problem, state: State, route: int, order: int, after: int) -> None:
    """Copy a route into `state.legs`, with `order` behind node `after` unless that is NONE."""
    depot = len(problem.sites) + route
    node, count = depot, 0
    while True:
        if node == after:
            state.legs[count].site = order
            count += 1
        node = state.nodes[node].next
        state.legs[count].site = state.nodes[node].site
        count += 1
        if node == depot:
            break
    state.planning.legs, state.planning.truck_type = count, state.routes[route].truck_type


@kernel
def detour_kwh(
    problem: Problem, state: State, route: int, order: int, after: int, budget_kwh: float
) -> float:
    """The detour of a route as in `stage`; infinite if there is none under the budget."""
    key = state.routes[route].key if after == NONE else key_with(problem, state, order, after)
    memo = state.memos[np.int64(scrambled(key) >> np.uint64(32)) & (len(state.memos) - 1)]
    if memo.key != key or (not memo.is_exact and memo.detour_kwh < budget_kwh):
        stage(problem, state, route, order, after)
        found_kwh = _plan_widening(problem, state, state.routes[route].detour_kwh, budget_kwh)
        memo.key, memo.is_exact = key, found_kwh < math.inf
        memo.detour_kwh = min(found_kwh, budget_kwh)
    return memo.detour_kwh if memo.is_exact and memo.detour_kwh < budget_kwh else math.inf


@inlined
def _plan_widening(problem: Problem, state: State, before_kwh: float, budget_kwh: float) -> float:
    """Try small budgets first: they make far fewer labels, and a detour seldom changes much."""
    trial_kwh = before_kwh + _FIRST_WIDENING * problem.trucks[state.planning.truck_type].top_kwh
    for _ in range(2 if problem.rules.max_stops > 1 else 0):
        if not 0 < 1.5 * trial_kwh < budget_kwh:
            break
        found_kwh = plan_charging(problem, state, trial_kwh)
        if found_kwh < math.inf:
            return found_kwh
        trial_kwh *= 2.5
    return plan_charging(problem, state, budget_kwh)
