"""Each route's own penalty weights for time warp and overload.

A route that stays infeasible gets higher weights, and the others keep low ones. Each weight settles
where its route is infeasible for a set share of the time. The lowest weights follow what a minute
and a kg cost the plan anyway, so they fit any day's units. During an annealing the share shrinks
and the lowest weights rise, until the whole plan is mostly feasible.
"""

import math

from bet_routing.solvers.hybrid.positions import update_weights
from bet_routing.solvers.hybrid.search import Control, Search
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.route.penalties import penalty_of
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.state import BEFORE, NOW, State

_PERIOD = 0.5  # iterations between changes, for each order to ruin around
_TIGHTEN_FROM, _TIGHTEN_UNTIL = 0.3, 0.8  # of an annealing
_LAST_INFEASIBLE_ROUTES = 0.4  # on average
_LAST_RISE = 3.0
_MOST_RISE = 1e5


@kernel
def allow_infeasible(problem: Problem, state: State, search: Search) -> None:
    """Give the lowest penalty weights to every route whose weights are infinite."""
    control, busy_min, payload_kg = search.control, 1e-9, 1e-9
    for route in state.routes:
        if route.size:
            busy_min += route.busy_min
            payload_kg += route.trips * problem.trucks[route.truck_type].payload_kg
    cost = state.scores[NOW].cost
    control.least_per_min = control.time_weight * cost / busy_min
    control.least_per_kg = control.load_weight * cost / payload_kg
    for weights in state.weights:
        if weights.per_min == math.inf:
            weights.per_min = control.least_per_min
            weights.per_kg = control.least_per_kg
    control.allows_infeasible, control.since_weighing = True, 0


@inlined
def adjust_weights(problem: Problem, state: State, search: Search) -> None:
    """Count an iteration, and now and then change the weights."""
    control = search.control
    control.since_weighing += 1
    if control.allows_infeasible and control.since_weighing >= _PERIOD * control.seeds:
        control.since_weighing = 0
        _reweigh(problem, state, search)


@kernel
def _reweigh(problem: Problem, state: State, search: Search) -> None:
    control, total = search.control, 0.0
    tightness = (control.progress - _TIGHTEN_FROM) / (_TIGHTEN_UNTIL - _TIGHTEN_FROM)
    tightness = min(1.0, max(0.0, tightness))
    last_share = min(
        control.infeasible_share, _LAST_INFEASIBLE_ROUTES / max(1, state.scores[NOW].trucks)
    )
    share = control.infeasible_share * (last_share / control.infeasible_share) ** tightness
    least_per_min = control.least_per_min * _LAST_RISE**tightness
    least_per_kg = control.least_per_kg * _LAST_RISE**tightness
    for index in range(len(state.routes)):
        route, weights = state.routes[index], state.weights[index]
        if route.size == 0:
            continue
        is_late, is_over = route.time_warp_min > 0, route.excess_kg > 0
        weights.per_min = _stepped(control, weights.per_min, is_late - share, least_per_min)
        weights.per_kg = _stepped(control, weights.per_kg, is_over - share, least_per_kg)
        route.penalty = penalty_of(weights, route.time_warp_min, route.excess_kg)
        total += route.penalty
        update_weights(problem, state, search.screen, index)
    state.scores[NOW].penalty = state.scores[BEFORE].penalty = total


@inlined
def _stepped(control: Control, price: float, steps: float, least: float) -> float:
    return min(max(price * math.exp(control.weight_step * steps), least), _MOST_RISE * least)
