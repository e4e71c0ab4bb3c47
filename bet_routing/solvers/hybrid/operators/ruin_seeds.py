"""Where the next ruin starts."""

from bet_routing.solvers.hybrid.search import Search
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.random_numbers import below, uniform
from bet_routing.solvers.kernels.route.links import depot_of
from bet_routing.solvers.kernels.route.ranking import is_infeasible
from bet_routing.solvers.kernels.runtime.jit import inlined
from bet_routing.solvers.kernels.state import State

_WINDOW, _DWELL = 32, 4  # seeds to draw from, and iterations before that window moves on by one


@inlined
def next_seed(problem: Problem, state: State, search: Search, retries: bool) -> int:
    """An order to ruin around. Most sweep the map slowly, so that their legs stay in the cache."""
    control = search.control
    if retries and uniform(state) < 0.5:
        return int(state.unassigned[below(state, state.counts.unassigned)])
    if is_infeasible(state) and uniform(state) < control.repair_share:
        return _in_an_infeasible_route(problem, state)
    control.sweep += 1
    return int(search.seeds[(control.sweep // _DWELL + below(state, _WINDOW)) % control.seeds])


@inlined
def _in_an_infeasible_route(problem: Problem, state: State) -> int:
    routes, end = state.routes, state.fleets[len(state.fleets) - 1].end_used
    index = below(state, end)
    while routes[index].time_warp_min + routes[index].excess_kg == 0 or routes[index].size == 0:
        index = index + 1 if index + 1 < end else 0
    order = state.nodes[depot_of(problem, index)].next
    for _ in range(below(state, routes[index].size)):
        order = state.nodes[order].next
    return int(order)
