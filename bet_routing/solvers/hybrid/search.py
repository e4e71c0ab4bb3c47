"""What one worker of the ruin-and-recreate search keeps beside its State."""

from typing import NamedTuple

import numpy as np

from bet_routing.solvers.hybrid.screen.layout import Atlas
from bet_routing.solvers.hybrid.screen.table import Screen, new_screen
from bet_routing.solvers.hybrid.tuning import Tuning
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.runtime.records import (
    Floats,
    Indices,
    Record,
    Records,
    layout,
    record,
)

CONTROL = layout(
    # The knobs of Tuning that kernels read.
    mean_removed="f8",
    longest_string="f8",
    split_share="f8",
    blink="f8",
    exchange_share="f8",
    near_blocks="i8",
    charging_tries="i8",
    pool_margin="f8",
    fined_share="f8",
    time_price="f8",
    load_price="f8",
    price_step="f8",
    repair_share="f8",
    penalty_growth="f8",
    # Set for each slice of iterations.
    temperature_kwh="f8",
    is_pooling="?",
    seeds="i8",  # how many of Search.seeds to draw from
    progress="f8",  # of the annealing, from 0 to 1
    may_leave_out="?",  # orders may stay out for a penalty
    # Kept by the kernels.
    stamp="i8",  # rises for each use of Search.seen
    pooled_routes="i8",
    pooled_orders="i8",
    sweep="i8",  # rises for each use of Search.seeds
    is_lenient="?",  # routes may be late or overloaded for a fine
    since_pricing="i8",  # iterations
    least_kwh_per_min="f8",
    least_kwh_per_kg="f8",
    penalty_kwh="f8",  # the unit of Search.penalties; it sinks each iteration
)
POOLED = layout(
    key="u8",  # of the set of orders and the truck type; 0 in a free slot
    energy_kwh="f8",
    plan_kwh="f8",  # the best plan that it was seen in
    first="i4",  # its orders start here in pool_orders
    size="i4",
    truck_type="i4",
)

_POOL_SLOTS = 1 << 18


class Search(NamedTuple):
    """The search's own memory."""

    control: Record
    seen: np.ndarray[tuple[int], np.dtype[np.int64]]  # [route]: the stamp when last visited
    seeds: Indices  # the orders around which to ruin
    sort_keys: Floats  # [site]
    absences: Floats  # [site]: iterations that it has spent in no route
    penalties: Floats  # [site]: in units of control.penalty_kwh
    screen: Screen
    pool: Records  # a hash table of the routes seen in good plans
    pool_orders: Indices


def new_search(problem: Problem, atlas: Atlas, tuning: Tuning) -> Search:
    """A search that has seen nothing."""
    knobs = {name: value for name, value in vars(tuning).items() if name in (CONTROL.names or ())}
    slots = 1 << 12 if problem.rules["is_small"] else _POOL_SLOTS
    return Search(
        control=record(CONTROL, **knobs, seeds=len(problem.orders)),
        seen=np.zeros(problem.trucks["end_route"][-1], np.int64),
        seeds=atlas.sweep.copy(),
        sort_keys=np.zeros(len(problem.sites)),
        absences=np.zeros(len(problem.sites)),
        penalties=np.ones(len(problem.sites)),
        screen=new_screen(problem, atlas),
        pool=np.zeros(slots, POOLED),
        pool_orders=np.zeros(slots * 16, np.int32),
    )
