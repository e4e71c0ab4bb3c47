"""Make infeasible routes feasible by taking few orders out."""

import math

from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.route.journal import commit, undo
from bet_routing.solvers.kernels.route.links import depot_of, lacks_delivery, take_out
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE
from bet_routing.solvers.kernels.state import State
from bet_routing.solvers.kernels.variants import empty, reprice


@kernel
def evict(problem: Problem, state: State) -> None:
    """Leave no route late or overloaded."""
    for index in range(len(state.routes)):
        route = state.routes[index]
        while route.size and route.time_warp_min + route.excess_kg > 0:
            order = _best_to_lose(problem, state, index)
            if order == NONE:
                empty(problem, state, index)
            else:
                take_out(problem, state, order)
                reprice(problem, state, index)
            commit(state)


@inlined
def _best_to_lose(problem: Problem, state: State, index: int) -> int:
    """The order whose removal leaves the least cost and penalty; NONE if none can go."""
    route, depot = state.routes[index], depot_of(problem, index)
    chosen, least, order = NONE, math.inf, int(state.nodes[depot].next)
    while order != depot:
        take_out(problem, state, order)
        if reprice(problem, state, index) and not lacks_delivery(problem, state, index):
            cost = route.cost + route.penalty
            if cost < least:
                chosen, least = order, cost
        undo(state)
        order = state.nodes[order].next
    return chosen
