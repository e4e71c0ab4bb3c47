"""Algorithm 2: the greedy construction, one truck after another."""

import math

from bet_routing.solvers.alns.reinsertion import price
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.random_numbers import shuffle
from bet_routing.solvers.kernels.route.journal import commit, keep_as_best
from bet_routing.solvers.kernels.route.links import idle_route
from bet_routing.solvers.kernels.runtime.jit import entry, inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE
from bet_routing.solvers.kernels.runtime.reference import by_reference
from bet_routing.solvers.kernels.state import State
from bet_routing.solvers.kernels.variants import put_in


@entry
def construct(problem: Problem, state: State) -> None:
    """Give the unassigned orders to idle trucks, and make that the current and best plan."""
    _construct(by_reference(problem), by_reference(state))


@inlined
def _construct(problem: Problem, state: State) -> None:
    for i in range(state.counts.unassigned):
        state.pending[i] = state.unassigned[i]
    state.counts.pending = state.counts.unassigned
    for truck_type in range(len(problem.trucks)):
        for route in range(
            problem.trucks[truck_type].first_route, problem.trucks[truck_type].end_route
        ):
            if route != idle_route(problem, state, truck_type):
                continue
            shuffle(state, state.pending, state.counts.pending)
            while _extend(problem, state, route):
                continue
            if state.routes[route].size == 0:
                break
    commit(state)
    keep_as_best(state)


@kernel
def _extend(problem: Problem, state: State, route: int) -> bool:
    """Insert the cheapest order, with a charging stop if none fits without. Any order starts."""
    takes_any = state.routes[route].size == 0
    for adds_charging in (takes_any, not takes_any):
        chosen, least_kwh = NONE, math.inf
        for i in range(state.counts.pending):
            order = state.pending[i]
            if state.nodes[order].route == NONE:
                kwh = price(problem, state, order, route, adds_charging)
                if kwh < least_kwh:
                    chosen, least_kwh = order, kwh
                    if takes_any:
                        break
        if chosen != NONE and price(problem, state, chosen, route, adds_charging) < math.inf:
            put_in(problem, state, chosen)
            return True
    return False
