"""Prizes, which let the search leave orders unassigned for a while.

No penalty lets a route overdraw its battery, so when every truck is in use the search passes
through incomplete plans instead. A plan forgoes the prize of each order that it leaves out. An
order's prize rises while it is out, and all prizes sink slowly, so each order is out for only a
small share of the time.
"""

import math

from bet_routing.solvers.hybrid.search import Search
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.runtime.jit import inlined
from bet_routing.solvers.kernels.runtime.records import NONE
from bet_routing.solvers.kernels.state import State

_MEAN_UNASSIGNED = 0.5  # orders


@inlined
def prize_of(search: Search, order: int) -> float:
    """What leaving this order out costs; infinite unless orders may stay out."""
    control = search.control
    return search.prizes[order] * control.prize_unit if control.may_leave_out else math.inf


@inlined
def forgone_prizes(state: State, search: Search) -> float:
    """The prizes of the orders that were unassigned at the last commit."""
    forgone = 0.0
    for i in range(state.counts.unassigned):
        forgone += prize_of(search, state.unassigned[i])
    return forgone


@inlined
def forgone_pending(state: State, search: Search) -> float:
    """The prizes of the pending orders that were out at the last commit."""
    forgone = 0.0
    for i in range(state.counts.pending):
        if state.unassigned_at[state.pending[i]] != NONE:
            forgone += prize_of(search, state.pending[i])
    return forgone


@inlined
def adjust(problem: Problem, state: State, search: Search) -> None:
    """Raise the prizes of the unassigned orders, and lower all prizes a little."""
    control = search.control
    for i in range(state.counts.unassigned):
        search.prizes[state.unassigned[i]] *= 1 + control.prize_growth
    control.prize_unit *= 1 - control.prize_growth * _MEAN_UNASSIGNED / len(problem.orders)
