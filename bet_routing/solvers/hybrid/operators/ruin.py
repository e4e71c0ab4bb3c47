"""String removal (Christiaens and Vanden Berghe, 2020): short runs of orders near one another."""

from bet_routing.solvers.hybrid.search import Search
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.random_numbers import below, uniform
from bet_routing.solvers.kernels.route.links import take_out
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE
from bet_routing.solvers.kernels.state import NOW, State
from bet_routing.solvers.kernels.variants import reprice

_SHORT_STRING = 3
_SPARE_MORE = 0.7  # the chance that a split string spares yet another order


@kernel
def remove_strings(problem: Problem, state: State, search: Search, seed: int) -> None:
    """Take a string out of each of a few routes near the order `seed`."""
    control = search.control
    served = len(problem.orders) - state.counts.unassigned
    longest = min(control.longest_string, served / max(1, state.scores[NOW].trucks))
    # Short strings from many routes, or long ones from few.
    longest -= uniform(state) * max(0.0, longest - _SHORT_STRING)
    strings = int(1 + uniform(state) * (4 * control.mean_removed / (1 + longest) - 1))
    control.stamp, untouched = control.stamp + 1, state.scores[NOW].trucks
    for order in problem.neighbours[seed]:
        route = state.nodes[order].route
        if route == NONE or search.seen[route] == control.stamp:
            continue
        search.seen[route] = control.stamp
        size = _size(problem, state, route)
        length = min(size, int(1 + uniform(state) * min(size, longest + 0.5)))
        spared = 0
        if 1 < length < size and uniform(state) < control.split_share:
            spared = 1
            while length + spared < size and uniform(state) < _SPARE_MORE:
                spared += 1
        _remove_string(problem, state, order, length, spared)
        strings, untouched = strings - 1, untouched - 1
        if strings <= 0:
            break
        if untouched <= 0:  # with few routes, each may lose several strings
            control.stamp, untouched = control.stamp + 1, state.scores[NOW].trucks


@inlined
def _size(problem: Problem, state: State, route: int) -> int:
    """The orders in a route, which an exchange may have left stale."""
    if not state.routes[route].is_saved:
        return int(state.routes[route].size)
    size, node = 0, state.nodes[len(problem.sites) + route].next
    while node < len(problem.sites):
        size, node = size + 1, state.nodes[node].next
    return size


@inlined
def _remove_string(problem: Problem, state: State, order: int, length: int, spared: int) -> None:
    """Remove `length` orders of a run that covers `order`, sparing a block inside the run."""
    nodes, sites, span = state.nodes, len(problem.sites), length + spared
    behind, last = 0, order
    while behind < span - 1 and nodes[last].next < sites:
        behind, last = behind + 1, nodes[last].next
    ahead, first = 0, order
    while ahead < span - 1 and nodes[first].previous < sites:
        ahead, first = ahead + 1, nodes[first].previous
    for _ in range(below(state, ahead + behind + 2 - span)):
        first = nodes[first].next
    spare_from = 1 + below(state, length - 1)
    for i in range(span):
        following = nodes[first].next
        if not spare_from <= i < spare_from + spared:
            take_out(problem, state, first)
        first = following


@kernel
def reprice_changed(problem: Problem, state: State) -> bool:
    """Price the routes that this iteration changed. False if one cannot be driven."""
    for i in range(state.counts.saved_routes):
        if not reprice(problem, state, state.saved_route_ids[i]):
            return False
    return True
