"""Keep or undo an iteration, and remember the best plan."""

from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.route.timetable_journal import (
    keep_times_as_best,
    restore_times,
    save_times,
)
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE
from bet_routing.solvers.kernels.runtime.reference import copy_record
from bet_routing.solvers.kernels.state import BEFORE, BEST, NOW, State


@kernel
def save(problem: Problem, state: State, route: int) -> None:
    """Note a route as it is, before its first change since the last commit."""
    if state.routes[route].is_saved:
        return
    counts, node = state.counts, len(problem.sites) + route
    copy_record(state.saved_routes[counts.saved_routes], state.routes[route])
    save_times(state, counts.saved_routes, route)
    state.saved_route_ids[counts.saved_routes] = route
    state.routes[route].is_saved = True
    counts.saved_routes += 1
    first = counts.saved_nodes
    counts.saved_nodes += state.routes[route].size + 1
    for i in range(first, counts.saved_nodes):
        copy_record(state.saved_nodes[i], state.nodes[node])
        state.saved_node_ids[i] = node
        node = state.nodes[node].next


@kernel
def undo(state: State) -> None:
    """Return to the last commit."""
    counts = state.counts
    for i in range(counts.pending):
        state.nodes[state.pending[i]].route = NONE
    for i in range(counts.saved_nodes):
        copy_record(state.nodes[state.saved_node_ids[i]], state.saved_nodes[i])
    for i in range(counts.saved_routes):
        route = state.saved_route_ids[i]
        copy_record(state.routes[route], state.saved_routes[i])
        restore_times(state, i, route)
        if state.routes[route].size == 0:
            fleet = state.fleets[state.routes[route].truck_type]
            fleet.first_idle = min(fleet.first_idle, route)
    _copy_score(state, BEFORE, NOW)
    counts.pending = counts.saved_nodes = counts.saved_routes = 0


@kernel
def commit(state: State) -> None:
    """Keep the changes. Pending orders that are in no route become unassigned."""
    counts = state.counts
    for i in range(counts.saved_routes):
        state.routes[state.saved_route_ids[i]].is_saved = False
    for i in range(counts.pending):
        order = state.pending[i]
        place = state.unassigned_at[order]
        if state.nodes[order].route == NONE and place == NONE:
            state.unassigned[counts.unassigned], state.unassigned_at[order] = (
                order,
                counts.unassigned,
            )
            counts.unassigned += 1
        elif state.nodes[order].route != NONE and place != NONE:
            counts.unassigned -= 1
            last = state.unassigned[counts.unassigned]
            state.unassigned[place], state.unassigned_at[last] = last, place
            state.unassigned_at[order] = NONE
    _copy_score(state, NOW, BEFORE)
    counts.pending = counts.saved_nodes = counts.saved_routes = 0


@kernel
def keep_as_best(state: State) -> None:
    """Remember the plan as it is."""
    for node in range(len(state.nodes)):
        state.best_links[0, node] = state.nodes[node].next
        state.best_links[1, node] = state.nodes[node].reload
    for route in range(len(state.routes)):
        state.best_budgets[route] = state.routes[route].budget
        keep_times_as_best(state, route, route)
    _copy_score(state, NOW, BEST)


@inlined
def _copy_score(state: State, source: int, target: int) -> None:
    copy_record(state.scores[target], state.scores[source])
    for level in range(state.unassigned_counts.shape[1]):
        state.unassigned_counts[target, level] = state.unassigned_counts[source, level]
