"""The workers' pools of routes, merged into the columns of a set partitioning problem."""

from collections.abc import Sequence

import numpy as np

from bet_routing.solvers.hybrid.search import Search
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.state import Tour
from bet_routing.solvers.set_partitioning import Columns


def gather(
    problem: Problem, searches: Sequence[Search], best: Sequence[Tour], entries: int
) -> Columns | None:
    """The routes of `best`, then those seen in the best plans, up to so many orders in all.

    None if a full pool had no room for a route of `best`.
    """
    pools, offset = [], 0
    for search in searches:
        pool = search.pool[search.pool["key"] != 0]
        pool["first"] += offset
        pools.append(pool)
        offset += search.control["pooled_orders"]
    orders = np.concatenate([s.pool_orders[: s.control["pooled_orders"]] for s in searches])
    pool = np.concatenate(pools)
    pool = pool[np.lexsort((pool["cost"], pool["key"]))]
    _, cheapest = np.unique(pool["key"], return_index=True)
    plan_cost = np.minimum.reduceat(pool["plan_cost"], cheapest)
    pool = pool[cheapest]
    keys = [problem.sites["key_to"][list(tour)].sum(initial=kind) for kind, tour in best]
    in_best = np.isin(pool["key"], np.array(keys, np.uint64))
    if in_best.sum() < len(best):
        return None
    pool = pool[np.argsort(np.where(in_best, -np.inf, plan_cost), kind="stable")]
    pool = pool[: max(len(best), int(np.searchsorted(pool["size"].cumsum(), entries)))]
    ends = pool["size"].cumsum()
    places = np.arange(ends[-1]) + np.repeat(pool["first"] - (ends - pool["size"]), pool["size"])
    return Columns(pool["truck_type"], pool["cost"], pool["size"], orders[places])


def tours_of(columns: Columns, chosen: Sequence[int]) -> list[Tour]:
    """Some of the columns as routes."""
    orders = np.split(columns.orders, columns.sizes.cumsum())
    return [(int(columns.truck_types[i]), tuple(orders[i].tolist())) for i in chosen]
