"""Compares the plan with an earlier one, as `model.evaluation.ranking` does in plain Python."""

from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.runtime.jit import inlined
from bet_routing.solvers.kernels.state import NOW, State

_BETTER = 1e-8  # more than the running total drifts


@inlined
def more_unassigned(state: State, row: int) -> int:
    """How many more orders are unassigned than in another row, at the top priority that differs."""
    for level in range(state.unassigned_counts.shape[1]):
        if state.unassigned_counts[NOW, level] != state.unassigned_counts[row, level]:
            return int(state.unassigned_counts[NOW, level] - state.unassigned_counts[row, level])
    return 0


@inlined
def compare_counts(state: State, row: int, counts_trucks: bool) -> int:
    """Against another row, in all that outranks energy: negative if better, positive if worse."""
    now, then = state.scores[NOW], state.scores[row]
    worse = more_unassigned(state, row)
    if worse == 0:
        worse = now.idle - then.idle
    if worse == 0 and counts_trucks:
        worse = now.trucks - then.trucks
    return worse


@inlined
def is_infeasible(state: State) -> bool:
    """Whether a route is late or overloaded."""
    return state.scores[NOW].infeasible > 0


@inlined
def beats(problem: Problem, state: State, row: int) -> bool:
    """Whether the plan keeps all limits and is better than that of another row."""
    worse = compare_counts(state, row, problem.rules.fewest_trucks)
    saves = state.scores[NOW].cost < state.scores[row].cost - _BETTER
    return bool(worse < 0 or (worse == 0 and saves)) and not is_infeasible(state)
