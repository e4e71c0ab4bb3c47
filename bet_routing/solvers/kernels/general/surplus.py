"""Adds to a measured route what charging, breaks and queues cost, remembering it by route."""

import math

import numpy as np

from bet_routing.solvers.kernels.general.labelling import plan_charging
from bet_routing.solvers.kernels.general.timetables.calendar import fits
from bet_routing.solvers.kernels.general.timetables.scheduler import may_be_owed, owed_min
from bet_routing.solvers.kernels.general.timetables.trial import driver_of
from bet_routing.solvers.kernels.general_state import ChargingMemo
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.random_numbers import scrambled
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import SLACK
from bet_routing.solvers.kernels.runtime.reference import copy_record
from bet_routing.solvers.kernels.state import State
from bet_routing.solvers.kernels.timetable_state import STAGED


@inlined
def add_surplus(problem: Problem, state: State, budget: float) -> bool:
    """Add the surplus to the totals of the measured route. False if none is under the budget."""
    if problem.general.rules.has_timetables:
        return _add_timetable(problem, state, budget)
    totals, memos = state.general.totals, state.general.memos
    if totals.lowest_kwh >= -SLACK:
        return True
    if totals.time_warp_min > 0 or len(problem.chargers) == 0:  # a late route does not charge
        return False
    memo: ChargingMemo = memos[_slot(state, len(memos))]
    if memo.key != totals.key or (memo.budget == -math.inf and memo.surplus < budget):
        surplus = plan_charging(problem, state, budget)
        memo.key, memo.detour_kwh = totals.key, state.general.scratch.best_detour_kwh
        memo.surplus, memo.budget = (
            min(surplus, budget),
            budget if surplus < math.inf else -math.inf,
        )
    totals.cost += memo.surplus
    totals.detour_kwh, totals.budget = memo.detour_kwh, memo.budget
    return memo.budget > -math.inf and memo.surplus < budget


@kernel
def _add_timetable(problem: Problem, state: State, budget: float) -> bool:
    """The same on a day with breaks or plugs. The route's times become the staged draft."""
    totals, draft = state.general.totals, state.general.times.drafts[STAGED]
    truck, law = problem.general.trucks[state.general.scratch.truck_type], problem.general.law
    driving_min = _driving_min(problem, state)
    draft.key, draft.charges = np.uint64(0), 0
    if driving_min > truck.max_driving_min + SLACK:
        return False
    if totals.lowest_kwh >= -SLACK and not may_be_owed(
        law,
        problem.general.lunch.minutes,
        truck.spent_driving_min + driving_min,
        truck.spent_duty_min + totals.duty_min,
    ):
        return True
    totals.owed_min = owed_min(
        law, driver_of(truck), truck.spent_duty_min, driving_min, totals.busy_min
    )
    least_min = totals.busy_min + totals.owed_min
    if (
        totals.time_warp_min > 0  # a late route takes neither charges nor breaks
        or least_min > truck.max_duty_min + SLACK
        or truck.cost_per_min * (least_min - totals.duty_min) >= budget
        or not _find_timetable(problem, state, budget)
    ):
        return False
    totals.cost, totals.detour_kwh = totals.cost + draft.surplus, draft.detour_kwh
    return draft.surplus < budget


@inlined
def _find_timetable(problem: Problem, state: State, budget: float) -> bool:
    """The route's own times if they fit, or those with every plug free, or else new ones."""
    times, key = state.general.times, state.general.totals.key
    own, draft = times.routes[state.general.scratch.route], times.drafts[STAGED]
    if own.key == key and fits(problem, state, own):
        copy_record(draft, own)
        return True
    memo = times.memos[_slot(state, len(times.memos))]
    if memo.key != key or (not memo.is_found and memo.surplus < budget):
        _plan(problem, state, budget, False)
        copy_record(memo, draft)
    if not memo.is_found or memo.surplus >= budget:
        return False
    if fits(problem, state, memo):
        copy_record(draft, memo)
    else:
        _plan(problem, state, budget, True)
    return draft.is_found


@kernel
def _plan(problem: Problem, state: State, budget: float, minds_plugs: bool) -> None:
    scratch, draft = state.general.scratch, state.general.times.drafts[STAGED]
    scratch.minds_plugs = minds_plugs
    surplus = plan_charging(problem, state, budget)
    draft.key, draft.is_found = state.general.totals.key, surplus < math.inf
    draft.surplus, draft.detour_kwh = min(surplus, budget), scratch.best_detour_kwh


@inlined
def _driving_min(problem: Problem, state: State) -> float:
    stops, minutes = state.general.stops, 0.0
    for i in range(1, state.general.scratch.stops):
        minutes += problem.minutes[stops[i - 1].site, stops[i].site]
    return minutes


@inlined
def _slot(state: State, memos: int) -> int:
    return int(np.int64(scrambled(state.general.totals.key) >> np.uint64(32)) & (memos - 1))
