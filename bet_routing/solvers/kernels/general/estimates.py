"""The first tier: what an insertion adds to a route, in constant time.

It sees one wide window for each site and no charging. Otherwise it is exact, except that a new
reload may part an order from its `only_depot`.
"""

import math
from typing import NamedTuple

from bet_routing.solvers.kernels.energy import kwh_per_km, timed_kwh
from bet_routing.solvers.kernels.general.table import leaving
from bet_routing.solvers.kernels.general.timing import (
    Timing,
    joined,
    not_before,
    stored,
    total_time_warp_min,
    visit_to,
)
from bet_routing.solvers.kernels.general_problem import TruckTerms
from bet_routing.solvers.kernels.general_state import Position, PositionLoad
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.route.penalties import beyond_rounding, penalty_of
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE
from bet_routing.solvers.kernels.state import Route, State


class Added(NamedTuple):
    """What an insertion adds to a route's cost, penalties included, and to its energy."""

    cost: float
    kwh: float
    cost_if_roomy: float  # were the truck large enough for everything


@inlined
def within_trip(problem: Problem, state: State, order: int, number: int, limit: float) -> Added:
    """An order at a position, with no new reload. Infinite if it is barred.

    Once the cost is sure to reach `limit`, the rest is not worked out.
    """
    general, position, site = problem.general, state.general.positions[number], problem.sites[order]
    route = state.routes[position.route]
    truck, terms = problem.trucks[route.truck_type], general.trucks[route.truck_type]
    in_km, out_km = general.km_into[order, position.origin], problem.km[order, position.goal]
    km = in_km + out_km - position.leg_km
    carried_km = out_km + position.km_after if site.is_pickup else position.km_before + in_km
    kwh = (
        kwh_per_km(truck, position.cargo_kg) * km
        + truck.kwh_per_km_kg * site.weight_kg * carried_km
    )
    if truck.is_timed:
        kwh += _timed_kwh(problem, route, position.origin, order)
        kwh += _timed_kwh(problem, route, order, position.goal)
        kwh -= _timed_kwh(problem, route, position.origin, position.goal)
    cost = terms.cost_per_km * km + terms.cost_per_kwh * kwh
    if cost - route.penalty >= limit:
        return Added(math.inf, -math.inf, math.inf)
    if not _is_allowed(problem, order, position, position.start_depot, position.end_depot, 0):
        return Added(math.inf, kwh, math.inf)
    timing = stored(position.prefix)
    if general.sites[order].release_min > max(
        position.release_before_min, position.release_after_min
    ):
        timing = _prefix(problem, terms, position, general.sites[order].release_min)
    timing = joined(
        timing, general.minutes_into[order, position.origin], visit_to(problem, terms, order)
    )
    timing = joined(timing, problem.least_minutes[order, position.goal], stored(position.suffix))
    excess_kg = position.other_excess_kg
    for load in range(general.loads.shape[1]):
        peak = peak_with(problem, state, order, number, load)
        excess_kg += beyond_rounding(peak - general.capacities[route.truck_type, load])
    return _added(problem, state, position.route, Added(cost, kwh, cost), timing, excess_kg)


@inlined
def peak_with(problem: Problem, state: State, order: int, number: int, load: int) -> float:
    """The most of one load that a position's trip carries with the order."""
    row: PositionLoad = state.general.position_loads[number, load]
    amount: float = problem.general.loads[order, load]
    if problem.sites[order].is_pickup:
        return max(row.peak_before, row.peak_after + amount)
    return max(row.peak_before + amount, row.peak_after)


@kernel
def with_reload(
    problem: Problem,
    state: State,
    order: int,
    number: int,
    depot: int,
    is_first: bool,
    limit: float,
) -> Added:
    """Like `within_trip`, with a new reload before the order if `is_first`, or else after it."""
    position, site = state.general.positions[number], problem.sites[order]
    route, weight = state.routes[position.route], state.general.position_loads[number, 0]
    truck, terms = problem.trucks[route.truck_type], problem.general.trucks[route.truck_type]
    first, second = (depot, order) if is_first else (order, depot)
    in_km, mid_km = problem.km[position.origin, first], problem.km[first, second]
    out_km = problem.km[second, position.goal]
    km = in_km + mid_km + out_km - position.leg_km
    to_depot_km, from_depot_km = (in_km, mid_km + out_km) if is_first else (in_km + mid_km, out_km)
    kg_km = weight.picked_up_before * (to_depot_km - position.leg_km - position.km_after)
    kg_km += weight.delivered_after * (from_depot_km - position.leg_km - position.km_before)
    if site.is_pickup == is_first:  # it rides with the orders that were there
        kg_km += site.weight_kg * (
            out_km + position.km_after if is_first else position.km_before + in_km
        )
    else:
        kg_km += site.weight_kg * mid_km
    kwh = truck.kwh_per_km * km + truck.kwh_per_km_kg * kg_km
    cost = terms.cost_per_km * km + terms.cost_per_kwh * kwh
    start, end = (depot, position.end_depot) if is_first else (position.start_depot, depot)
    if cost - route.penalty >= limit or not _is_allowed(
        problem, order, position, start, end, 1 if is_first else -1
    ):
        return Added(math.inf, kwh, math.inf)
    timing = _timing_with_reload(problem, terms, position, order, depot, is_first)
    excess_kg = _excess_with_reload_kg(problem, state, order, number, is_first)
    return _added(problem, state, position.route, Added(cost, kwh, cost), timing, excess_kg)


@inlined
def _is_allowed(
    problem: Problem, order: int, position: Position, start: int, end: int, cut: int
) -> bool:
    """For a trip between these depots. `cut` is 1 for a reload before the order, -1 for after."""
    only_depot = problem.general.sites[order].only_depot
    if problem.sites[order].is_pickup:
        is_in_order, depot = cut == -1 or not position.precedes_delivery, end
    else:
        is_in_order, depot = cut == 1 or not position.follows_pickup, start
    is_at_its_depot = (only_depot == NONE) | (only_depot == depot)
    return is_at_its_depot and (is_in_order or not problem.general.rules.deliveries_first)


@inlined
def _timed_kwh(problem: Problem, route: Route, origin: int, goal: int) -> float:
    truck = problem.trucks[route.truck_type]
    return timed_kwh(truck, problem.km[origin, goal], problem.minutes[origin, goal])


@inlined
def _prefix(problem: Problem, truck: TruckTerms, position: Position, release_min: float) -> Timing:
    return joined(leaving(problem, truck, position, release_min), 0.0, stored(position.own_trip))


@inlined
def _timing_with_reload(
    problem: Problem, truck: TruckTerms, position: Position, order: int, depot: int, is_first: bool
) -> Timing:
    own_min, minutes = problem.general.sites[order].release_min, problem.least_minutes
    before_min = (
        position.release_before_min if is_first else max(position.release_before_min, own_min)
    )
    after_min = max(position.release_after_min, own_min) if is_first else position.release_after_min
    reload = joined(visit_to(problem, truck, depot), 0.0, not_before(after_min))
    service, (first, second) = (
        visit_to(problem, truck, order),
        (depot, order) if is_first else (order, depot),
    )
    timing = _prefix(problem, truck, position, before_min)
    timing = joined(timing, minutes[position.origin, first], reload if is_first else service)
    timing = joined(timing, minutes[first, second], service if is_first else reload)
    return joined(timing, minutes[second, position.goal], stored(position.suffix))


@inlined
def _excess_with_reload_kg(
    problem: Problem, state: State, order: int, number: int, is_first: bool
) -> float:
    position, is_pickup = state.general.positions[number], problem.sites[order].is_pickup
    truck_type, excess_kg = state.routes[position.route].truck_type, position.other_excess_kg
    for load in range(problem.general.loads.shape[1]):
        row, amount = state.general.position_loads[number, load], problem.general.loads[order, load]
        first, second = row.peak_before - row.delivered_after, row.peak_after - row.picked_up_before
        if is_first:
            second = second + amount if is_pickup else max(second, row.delivered_after + amount)
        else:
            first = max(first, row.picked_up_before + amount) if is_pickup else first + amount
        capacity = problem.general.capacities[truck_type, load]
        excess_kg += beyond_rounding(first - capacity) + beyond_rounding(second - capacity)
    return excess_kg


@inlined
def _added(
    problem: Problem, state: State, index: int, driving: Added, timing: Timing, excess_kg: float
) -> Added:
    """What the driving adds, together with a route's new timing and overload."""
    route, before, weights = (
        state.routes[index],
        state.general.estimates[index],
        state.weights[index],
    )
    truck = problem.general.trucks[route.truck_type]
    cost = driving.cost + truck.cost_per_min * (
        timing.minutes + timing.time_warp_min - before.duty_min
    )
    cost += penalty_of(weights, total_time_warp_min(truck, timing), 0.0)
    if route.penalty:
        cost -= penalty_of(weights, before.time_warp_min, route.excess_kg)
    return Added(cost + penalty_of(weights, 0.0, beyond_rounding(excess_kg)), driving.kwh, cost)
