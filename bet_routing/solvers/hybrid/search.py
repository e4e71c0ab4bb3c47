"""What one worker of the ruin-and-recreate search keeps beside its State."""

from typing import NamedTuple, cast

import numpy as np

from bet_routing.solvers.hybrid.screen.layout import Layout, by_nearness
from bet_routing.solvers.hybrid.screen.table import Screen, new_screen
from bet_routing.solvers.hybrid.tuning import Tuning
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.runtime.records import (
    Bits,
    Floats,
    Indices,
    Int32,
    Record,
    Records,
)


class Control(Record):
    """The settings and counters of one worker's search."""

    # The knobs of Tuning that kernels read.
    mean_removed: float
    longest_string: float
    split_share: float
    blink: float
    exchange_share: float
    near_blocks: int
    near_orders: int
    charging_tries: int
    pool_margin: float
    infeasible_share: float
    time_weight: float
    load_weight: float
    weight_step: float
    repair_share: float
    prize_growth: float
    # Set for each slice of iterations.
    temperature: float
    is_pooling: bool
    seeds: int  # how many of Search.seeds to draw from
    progress: float  # of the annealing, from 0 to 1
    may_leave_out: bool  # orders may stay unassigned at the cost of their prizes
    # Kept by the kernels.
    stamp: int  # rises for each use of Search.seen
    pooled_routes: int
    pooled_orders: int
    sweep: int  # rises for each use of Search.seeds
    allows_infeasible: bool  # routes may be late or overloaded for a penalty
    since_weighing: int  # iterations
    least_per_min: float
    least_per_kg: float
    prize_unit: float  # the unit of Search.prizes; it sinks each iteration


class PooledRoute(Record):
    """A route that was seen in a good plan."""

    key: Bits  # of the set of orders and the truck type; 0 in a free slot
    cost: float
    plan_cost: float  # the best plan that it was seen in
    first: Int32  # its orders start here in pool_orders
    size: Int32
    truck_type: Int32


_POOL_SLOTS = 1 << 18


class Search(NamedTuple):
    """The search's own memory."""

    control: Control
    seen: np.ndarray[tuple[int], np.dtype[np.int64]]  # [route]: the stamp when last visited
    sweep: Indices  # all orders, near ones together
    seeds: Indices  # the orders around which to ruin
    sort_keys: Floats  # [site]
    absences: Floats  # [site]: iterations that it has spent in no route
    prizes: Floats  # [site]: in units of control.prize_unit
    screen: Screen  # None in the general variant
    pool: Records[PooledRoute]  # a hash table of the routes seen in good plans
    pool_orders: Indices


def new_search(problem: Problem, layout: Layout | None, tuning: Tuning) -> Search:
    """A search that has seen nothing."""
    knobs = {
        name: value for name, value in vars(tuning).items() if name in (Control.dtype.names or ())
    }
    sweep = layout.sweep if layout else by_nearness(problem.km, problem.orders)
    slots = 1 << 12 if problem.rules["is_small"] else _POOL_SLOTS
    return Search(
        control=Control.new(**knobs, seeds=len(problem.orders)),
        seen=np.zeros(problem.trucks["end_route"][-1], np.int64),
        sweep=sweep,
        seeds=sweep.copy(),
        sort_keys=np.zeros(len(problem.sites)),
        absences=np.zeros(len(problem.sites)),
        prizes=np.ones(len(problem.sites)),
        screen=new_screen(problem, layout) if layout else cast(Screen, None),
        pool=PooledRoute.zeros(slots),
        pool_orders=np.zeros(slots * 16, np.int32),
    )
