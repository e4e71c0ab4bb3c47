"""Which orders an iteration places, and in what sequence."""

from bet_routing.solvers.hybrid.search import Search
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.random_numbers import below, shuffle, uniform
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.state import State

_RETRIED = 6  # unassigned orders tried again each iteration
_LEVEL = 1e9  # more than any other part of a key


@kernel
def add_unassigned(state: State) -> None:
    """Make a few unassigned orders pending."""
    counts = state.counts
    for i in range(min(_RETRIED, counts.unassigned)):
        j = i + below(state, counts.unassigned - i)
        order, displaced = state.unassigned[j], state.unassigned[i]
        state.unassigned[i], state.unassigned_at[order] = order, i
        state.unassigned[j], state.unassigned_at[displaced] = displaced, j
        state.pending[counts.pending] = order
        counts.pending += 1


@kernel
def sort_pending(problem: Problem, state: State, search: Search) -> None:
    """Order the pending orders by a rule drawn at random, after their priority."""
    draw = 14 * uniform(state)
    shuffle(state, state.pending, state.counts.pending)
    by_priority = problem.rules.levels > 1 and state.counts.unassigned > 0 and uniform(state) < 0.8
    for i in range(state.counts.pending):
        order = state.pending[i]
        level = problem.sites[order].level if by_priority else 0
        search.sort_keys[order] = _LEVEL * level + _sort_key(problem, order, draw)
    _sort(state, search)


@kernel
def sort_by_sweep(problem: Problem, state: State, search: Search) -> None:
    """Put near orders one after another, so that each new route starts out compact."""
    for place, order in enumerate(search.sweep):
        search.sort_keys[order] = _LEVEL * problem.sites[order].level + place
    _sort(state, search)


@inlined
def _sort(state: State, search: Search) -> None:
    pending, keys = state.pending, search.sort_keys
    for i in range(state.counts.pending):
        order = pending[i]
        while i > 0 and keys[pending[i - 1]] > keys[order]:
            pending[i] = pending[i - 1]
            i -= 1
        pending[i] = order


@inlined
def _sort_key(problem: Problem, order: int, draw: float) -> float:
    site = problem.sites[order]
    if draw < 4:
        return 0.0
    if draw < 8:
        return -site.weight_kg
    if draw < 11:
        return float(problem.km[0, order] * (-1 if draw < 10 else 1))
    if draw < 12:
        return min(site.latest_min, 1e6) - max(site.earliest_min, 0.0)
    return max(site.earliest_min, 0.0) if draw < 13 else -min(site.latest_min, 1e6)
