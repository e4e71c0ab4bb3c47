"""The energy that charging stops add to a route, cached by a hash of the route."""

import math
from typing import NamedTuple

import numpy as np

from bet_routing.solvers.kernels.charging.labelling import label_legs
from bet_routing.solvers.kernels.charging.legs import look_ahead, measure_legs
from bet_routing.solvers.kernels.charging.untimed import plan_untimed
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.random_numbers import scrambled
from bet_routing.solvers.kernels.route.penalties import penalty_of
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE, SLACK
from bet_routing.solvers.kernels.state import Memo, State

_FIRST_WIDENING = 0.03  # of a full charge
_TRIALS = 2


class Change(NamedTuple):
    """An order to put behind a node of a route; with NONE for both, the route as it is."""

    order: int
    after: int
    is_late: bool  # the route then misses a window even with no time spent charging


class PricedStops(NamedTuple):
    """What a route's charging stops come to."""

    cost: float  # the detour, and the penalty for the time warp
    detour_kwh: float
    time_warp_min: float  # of the whole route
    budget_kwh: float  # the labelling finds stops as cheap again under this budget, if on time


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
def is_late_without_stops(
    problem: Problem, state: State, route: int, order: int, after: int
) -> bool:
    """Whether a route as in `stage` keeps its windows only by short cuts through chargers."""
    stage(problem, state, route, order, after)
    origin, time_min = 0, problem.sites[0].earliest_min
    for i in range(state.planning.legs):
        site = problem.sites[state.legs[i].site]
        time_min = max(time_min + problem.minutes[origin, state.legs[i].site], site.earliest_min)
        if time_min > site.latest_min + SLACK:
            return True
        origin, time_min = state.legs[i].site, time_min + site.service_min
    return False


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
def charging_of(
    problem: Problem, state: State, route: int, change: Change, budget_kwh: float
) -> PricedStops:
    """The cheapest stops for a changed route, by their detour and the penalty for being late.

    The cost is infinite if there are none under the budget.
    """
    order, after = change.order, change.after
    key = state.routes[route].key if after == NONE else key_with(problem, state, order, after)
    memo = state.memos[np.int64(scrambled(key) >> np.uint64(32)) & (len(state.memos) - 1)]
    is_new, before_kwh = memo.key != key, state.routes[route].detour_kwh
    if is_new:
        memo.key = key
        stage(problem, state, route, order, after)
        measure_legs(problem, state)
        plan_untimed(problem, state, memo, before_kwh)
    untimed_kwh = memo.untimed_kwh + penalty_of(state.weights[route], memo.time_warp_min, 0.0)
    limit_kwh = min(budget_kwh, untimed_kwh)
    if memo.budget_kwh == -math.inf and memo.detour_kwh < limit_kwh and not change.is_late:
        if not is_new:
            stage(problem, state, route, order, after)
            measure_legs(problem, state)
        look_ahead(problem, state)
        _plan_widening(problem, state, memo, before_kwh, limit_kwh)
    if memo.budget_kwh > -math.inf and memo.detour_kwh < limit_kwh:
        return PricedStops(memo.detour_kwh, memo.detour_kwh, 0.0, memo.budget_kwh)
    cost = untimed_kwh if untimed_kwh < budget_kwh else math.inf
    return PricedStops(cost, memo.untimed_kwh, memo.time_warp_min, memo.untimed_kwh + SLACK)


@inlined
def _plan_widening(
    problem: Problem, state: State, memo: Memo, before_kwh: float, budget_kwh: float
) -> None:
    """Try small budgets first: they make far fewer labels, and a detour seldom changes much."""
    top_kwh = problem.trucks[state.planning.truck_type].top_kwh
    trial_kwh = max(before_kwh, memo.detour_kwh) + _FIRST_WIDENING * top_kwh
    trials = _TRIALS if problem.rules.max_stops > 1 else 0
    while True:
        if trials == 0 or not 0 < 1.5 * trial_kwh < budget_kwh:
            trial_kwh = budget_kwh
        found_kwh = label_legs(problem, state, trial_kwh)
        if found_kwh < math.inf or trial_kwh == budget_kwh:
            break
        trial_kwh, trials = 2.5 * trial_kwh, trials - 1
    memo.detour_kwh = min(found_kwh, budget_kwh)
    memo.budget_kwh = trial_kwh if found_kwh < math.inf else -math.inf
