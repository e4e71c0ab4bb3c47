"""Remember the routes of good plans, for set partitioning to recombine."""

import numpy as np

from bet_routing.solvers.hybrid.search import Search
from bet_routing.solvers.kernels.plain.routes import depot_of
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.random_numbers import scrambled
from bet_routing.solvers.kernels.runtime.jit import kernel
from bet_routing.solvers.kernels.state import State


@kernel
def remember(problem: Problem, state: State, search: Search, index: int, plan_kwh: float) -> None:
    """Keep a route, unless the pool is full or has a cheaper one with the same orders."""
    route, control, depot = state.routes[index], search.control, depot_of(problem, index)
    if route.size == 0 or route.penalty_kwh > 0:
        return
    key, node = np.uint64(route.truck_type), state.nodes[depot].next
    while node != depot:
        key, node = key + problem.sites[node].key_to, state.nodes[node].next
    slot = np.int64(scrambled(key) >> np.uint64(32)) & (len(search.pool) - 1)
    while search.pool[slot].key != key and search.pool[slot].key != 0:
        slot = (slot + 1) & (len(search.pool) - 1)
    pooled, energy_kwh = search.pool[slot], route.direct_kwh + route.detour_kwh
    if pooled.key == 0:
        is_full = 4 * control.pooled_routes > 3 * len(search.pool)
        if is_full or control.pooled_orders + route.size > len(search.pool_orders):
            return
        pooled.key, pooled.first, pooled.size = key, control.pooled_orders, route.size
        pooled.truck_type, pooled.energy_kwh, pooled.plan_kwh = route.truck_type, np.inf, np.inf
        control.pooled_routes += 1
        control.pooled_orders += route.size
    pooled.plan_kwh = min(pooled.plan_kwh, plan_kwh)
    if energy_kwh < pooled.energy_kwh:
        pooled.energy_kwh = energy_kwh
        for i in range(route.size):
            node = state.nodes[node].next
            search.pool_orders[pooled.first + i] = node
