"""Prices an order's positions exactly, in the order that the screen suggests."""

from bet_routing.solvers.hybrid.screen.lower_bounds import set_lower_bounds, take_lowest
from bet_routing.solvers.hybrid.screen.table import Screen
from bet_routing.solvers.kernels.plain.insertion import charge_candidates, try_position
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.random_numbers import uniform
from bet_routing.solvers.kernels.runtime.jit import inlined
from bet_routing.solvers.kernels.state import State


@inlined
def scan_used(
    problem: Problem, state: State, screen: Screen, order: int, near: int, tries: int, blink: float
) -> None:
    """Try the positions of the used routes by rising lower bound, while any could still win."""
    counts = state.counts
    set_lower_bounds(problem, state, screen, order, near)
    tries = len(state.candidates) if problem.rules.is_small else tries
    while True:
        after, bound_kwh = take_lowest(state, screen)
        if not bound_kwh < state.choice.cost:
            break
        if uniform(state) < blink:
            continue
        try_position(problem, state, order, after)
        if state.choice.cost < bound_kwh + screen.layout.scale.rounding_kwh:
            break
        if counts.candidates >= max(1, tries):
            charge_candidates(problem, state, order, tries)
            tries = 0
    if counts.candidates:
        charge_candidates(problem, state, order, tries)
