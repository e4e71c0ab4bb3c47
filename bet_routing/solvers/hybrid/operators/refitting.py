"""Fits the routes that were just ruined to the orders that they have left.

Insertion only adds reloads and moves routes to larger trucks. This takes such steps back.
"""

from bet_routing.solvers.kernels.general.routes import downsize
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.random_numbers import below, uniform
from bet_routing.solvers.kernels.route.links import depot_of
from bet_routing.solvers.kernels.runtime.jit import by_variant, inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE
from bet_routing.solvers.kernels.state import State
from bet_routing.solvers.kernels.variants import reprice

_RELOAD_SHARE = 0.3  # of the routes
_DOWNSIZING_SHARE = 0.8
_ADDING_SHARE = 0.1


@kernel
def _refit(problem: Problem, state: State) -> bool:
    rules = problem.general.rules
    for i in range(state.counts.saved_routes):
        index = state.saved_route_ids[i]
        if state.routes[index].size == 0:
            continue
        if (
            rules.has_reloads
            and uniform(state) < _RELOAD_SHARE
            and not _vary_a_reload(problem, state, index)
        ):
            return False
        if rules.has_sizes and uniform(state) < _DOWNSIZING_SHARE:
            downsize(problem, state, index)
    return True


@inlined
def _vary_a_reload(problem: Problem, state: State, index: int) -> bool:
    """Change one node's reload at random, and keep that unless it costs more."""
    route, depots, at = state.routes[index], problem.general.depots, depot_of(problem, index)
    is_adding = uniform(state) < _ADDING_SHARE
    if route.trips == 1 and not is_adding:
        return True
    for _ in range(1 + below(state, route.size + 1 if is_adding else route.trips - 1)):
        at = state.nodes[at].next
        while not is_adding and state.nodes[at].reload == NONE:
            at = state.nodes[at].next
    node, depot = state.nodes[at], depots[below(state, len(depots))]
    reload, before = node.reload, route.cost + route.penalty
    node.reload = NONE if depot == reload else depot
    if not reprice(problem, state, index) or route.cost + route.penalty > before:
        node.reload = reload
        return reprice(problem, state, index)
    return True


@inlined
def _leave_alone(problem: Problem, state: State) -> bool:
    return True


refit = by_variant(_leave_alone, _refit)
"""Returns False if a route can no longer be driven, as when the kernels were halted meanwhile."""
