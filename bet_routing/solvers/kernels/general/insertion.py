"""Finds an order's cheapest insertion: it estimates many, and prices the best few exactly."""

import math
from typing import NamedTuple

from bet_routing.solvers.kernels.general.estimates import Added, with_reload, within_trip
from bet_routing.solvers.kernels.general.routes import try_insertion
from bet_routing.solvers.kernels.general_state import (
    Position,
)
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.random_numbers import uniform
from bet_routing.solvers.kernels.route.links import depot_of
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE, SLACK
from bet_routing.solvers.kernels.runtime.reference import copy_record
from bet_routing.solvers.kernels.state import State

_EXHAUSTIVE_ORDERS = 8  # on a day this small, every insertion is priced exactly
_INEXACT_TRIES = 3


class Effort(NamedTuple):
    """How hard to look."""

    neighbours: int  # beside so many of the nearest orders; 0 for all
    charging_tries: int
    blink: float  # the chance of overlooking a good position


@kernel
def scan_used(problem: Problem, state: State, order: int, effort: Effort) -> None:
    """Try the positions of the used routes: beside near orders, and at the depots."""
    general, nodes = state.general, state.nodes
    general.scratch.stamp = (general.scratch.stamp + 1) % 2**31
    general.scratch.listed[0] = general.scratch.listed[1] = 0
    nearest = min(effort.neighbours or len(problem.orders), problem.neighbours.shape[1])
    for i in range(nearest if effort.neighbours else nearest + len(problem.orders)):
        near = problem.neighbours[order, i] if i < nearest else problem.orders[i - nearest]
        node = nodes[near]
        if (
            node.route != NONE
            and problem.general.may_serve[order, state.routes[node.route].truck_type]
        ):
            _scan(problem, state, order, 2 * near, effort)
            _scan(problem, state, order, 2 * node.next + (nodes[node.next].reload != NONE), effort)
    for truck_type in range(len(problem.trucks)):
        if problem.general.may_serve[order, truck_type]:
            for index in range(
                problem.trucks[truck_type].first_route, state.fleets[truck_type].end_used
            ):
                number = (
                    general.estimates[index].first_at_depot if state.routes[index].size else NONE
                )
                while number != NONE:
                    _scan(problem, state, order, number, effort)
                    number = general.positions[number].next_at_depot
    for row in range(2):
        for i in range(general.scratch.listed[row]):
            if general.shortlist[row, i].cost < state.choice.cost:
                try_insertion(problem, state, order, general.shortlist[row, i])


@kernel
def try_idle(problem: Problem, state: State, order: int, index: int) -> None:
    """Try an order as the only one of an idle truck, with a reload before or after if need be."""
    truck_type = state.routes[index].truck_type
    truck, terms = problem.trucks[truck_type], problem.general.trucks[truck_type]
    km = problem.general.km_into[order, terms.start] + problem.km[order, terms.end]
    least = terms.cost_per_day + (terms.cost_per_km + terms.cost_per_kwh * truck.kwh_per_km) * km
    if least >= state.choice.cost or not problem.general.may_serve[order, truck_type]:
        return
    depot = depot_of(problem, index)
    _try_exactly(problem, state, order, depot, NONE, NONE)
    if terms.max_trips > 1 and state.choice.after != depot:
        for site in problem.general.depots:
            _try_exactly(problem, state, order, depot, site, NONE)
            _try_exactly(problem, state, order, depot, NONE, site)


@inlined
def _scan(problem: Problem, state: State, order: int, number: int, effort: Effort) -> None:
    position = state.general.positions[number]
    if position.stamp == state.general.scratch.stamp:
        return
    position.stamp = state.general.scratch.stamp
    limit = _limit(problem, state, 0, effort)
    added = within_trip(problem, state, order, number, limit)
    if added.kwh == -math.inf:  # too far out of the way, and a reload is only further
        return
    if added.cost < limit or len(problem.orders) <= _EXHAUSTIVE_ORDERS:
        own = position.reload if position.leaves_reload else NONE
        following = NONE if position.leaves_reload else position.reload
        _consider(problem, state, order, position, own, following, added, effort)
    route = state.routes[position.route]
    if route.trips < problem.general.trucks[route.truck_type].max_trips:
        _scan_reloads(problem, state, order, number, effort)


@kernel
def _scan_reloads(problem: Problem, state: State, order: int, number: int, effort: Effort) -> None:
    """Try a new reload on either side of the order, unless there is one on that side."""
    position = state.general.positions[number]
    is_exhaustive = len(problem.orders) <= _EXHAUSTIVE_ORDERS
    for depot in problem.general.depots:
        for is_first in (True, False):
            if position.reload != NONE and position.leaves_reload == is_first:
                continue
            limit = _limit(problem, state, 0, effort)
            added = with_reload(problem, state, order, number, depot, is_first, limit)
            if added.cost < limit or is_exhaustive:
                own, following = (depot, position.reload) if is_first else (position.reload, depot)
                _consider(problem, state, order, position, own, following, added, effort)


@inlined
def _size(problem: Problem, state: State, row: int, effort: Effort) -> int:
    """How many insertions a row of the shortlist takes."""
    if problem.rules.is_small:
        return int(state.general.shortlist.shape[1])
    if row:
        return min(effort.charging_tries, int(state.general.shortlist.shape[1]))
    return 1 if problem.general.rules.has_exact_estimates else _INEXACT_TRIES


@inlined
def _limit(problem: Problem, state: State, row: int, effort: Effort) -> float:
    """The cost under which an insertion would enter a row of the shortlist."""
    if len(problem.orders) <= _EXHAUSTIVE_ORDERS:
        return math.inf
    count = state.general.scratch.listed[row]
    is_full = count == _size(problem, state, row, effort)
    return float(state.general.shortlist[row, count - 1].cost) if is_full else state.choice.cost


@kernel
def _consider(
    problem: Problem,
    state: State,
    order: int,
    position: Position,
    own_reload: int,
    next_reload: int,
    added: Added,
    effort: Effort,
) -> None:
    """Put an insertion on the shortlist. Those that need charging have a row of their own."""
    route, listed = state.routes[position.route], state.general.scratch.listed
    if uniform(state) < effort.blink:
        return
    if len(problem.orders) <= _EXHAUSTIVE_ORDERS:
        _try_exactly(problem, state, order, position.after, own_reload, next_reload)
        return
    row = (
        1
        if route.direct_kwh + added.kwh > problem.trucks[route.truck_type].start_kwh + SLACK
        else 0
    )
    if (row and len(problem.chargers) == 0) or added.cost >= _limit(problem, state, row, effort):
        return
    insertions, listed[row] = (
        state.general.shortlist[row],
        min(listed[row] + 1, _size(problem, state, row, effort)),
    )
    i = listed[row] - 1
    while i > 0 and insertions[i - 1].cost > added.cost:
        copy_record(insertions[i], insertions[i - 1])
        i -= 1
    insertion = insertions[i]
    insertion.cost, insertion.after = added.cost, position.after
    insertion.own_reload, insertion.next_reload = own_reload, next_reload


@inlined
def _try_exactly(
    problem: Problem, state: State, order: int, after: int, own_reload: int, next_reload: int
) -> None:
    insertion = state.general.shortlist[0, 0]  # not in use whenever this is called
    insertion.after, insertion.own_reload, insertion.next_reload = after, own_reload, next_reload
    try_insertion(problem, state, order, insertion)
