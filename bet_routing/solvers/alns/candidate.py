"""Judge the repaired plan, then keep or drop it."""

import math

from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.route.journal import commit, keep_as_best, undo
from bet_routing.solvers.kernels.route.ranking import beats, compare_counts
from bet_routing.solvers.kernels.runtime.jit import entry, inlined
from bet_routing.solvers.kernels.runtime.reference import by_reference
from bet_routing.solvers.kernels.state import BEFORE, BEST, NOW, State


@entry
def worse_kwh(problem: Problem, state: State) -> tuple[float, float]:
    """f(candidate) less f(current), and less f(best). Serving fewer orders is infinitely worse."""
    problem_at, state_at = by_reference(problem), by_reference(state)
    return _worse_kwh(problem_at, state_at, BEFORE), _worse_kwh(problem_at, state_at, BEST)


@inlined
def _worse_kwh(problem: Problem, state: State, row: int) -> float:
    worse = compare_counts(state, row, problem.rules.fewest_trucks)
    if worse:
        return math.inf * worse
    kwh: float = state.scores[NOW].cost - state.scores[row].cost
    return 0.0 if kwh < 1e-8 and not beats(problem, state, row) else kwh


@entry
def conclude(state: State, is_accepted: bool, is_best: bool) -> None:
    """Make the candidate the current plan, and perhaps the best, or return to the current one."""
    state_at = by_reference(state)
    if is_accepted:
        commit(state_at)
    else:
        undo(state_at)
    if is_best:
        keep_as_best(state_at)
