"""Prices for leaving orders out for a while.

No fine lets a route overdraw its battery, so a full fleet that charges passes through incomplete
plans instead. An order's price rises while it is out, and all prices sink slowly, so each settles
where that order is out for a small share of the time.
"""

import math

from bet_routing.solvers.hybrid.search import Search
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.runtime.jit import inlined
from bet_routing.solvers.kernels.runtime.records import NONE
from bet_routing.solvers.kernels.state import State

_MEAN_ABSENT = 0.5  # orders


@inlined
def penalty_kwh(search: Search, order: int) -> float:
    """What leaving this order out costs; infinite unless orders may stay out."""
    control = search.control
    return search.penalties[order] * control.penalty_kwh if control.may_leave_out else math.inf


@inlined
def owed_kwh(state: State, search: Search) -> float:
    """The penalties of the plan at the last commit."""
    owed_kwh = 0.0
    for i in range(state.counts.absent):
        owed_kwh += penalty_kwh(search, state.absent[i])
    return owed_kwh


@inlined
def owed_pending_kwh(state: State, search: Search) -> float:
    """The penalties of the pending orders that were out at the last commit."""
    owed_kwh = 0.0
    for i in range(state.counts.pending):
        if state.absent_at[state.pending[i]] != NONE:
            owed_kwh += penalty_kwh(search, state.pending[i])
    return owed_kwh


@inlined
def adjust(problem: Problem, state: State, search: Search) -> None:
    """One iteration's rise and fall."""
    control = search.control
    for i in range(state.counts.absent):
        search.penalties[state.absent[i]] *= 1 + control.penalty_growth
    control.penalty_kwh *= 1 - control.penalty_growth * _MEAN_ABSENT / len(problem.orders)
