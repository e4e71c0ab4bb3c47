"""The search's iterations: ruin, recreate, then keep or undo."""

import math

from bet_routing.solvers.hybrid.operators.eviction import evict
from bet_routing.solvers.hybrid.operators.exchanges import exchange
from bet_routing.solvers.hybrid.operators.pending import add_unassigned, sort_by_sweep, sort_pending
from bet_routing.solvers.hybrid.operators.recreate import recreate
from bet_routing.solvers.hybrid.operators.refitting import refit
from bet_routing.solvers.hybrid.operators.ruin import remove_strings, reprice_changed
from bet_routing.solvers.hybrid.operators.ruin_seeds import next_seed
from bet_routing.solvers.hybrid.penalties import prizes
from bet_routing.solvers.hybrid.penalties.weights import adjust_weights, allow_infeasible
from bet_routing.solvers.hybrid.positions import update_all, update_changes
from bet_routing.solvers.hybrid.recombination.route_pool import remember
from bet_routing.solvers.hybrid.search import Search
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.random_numbers import uniform
from bet_routing.solvers.kernels.route.journal import commit, keep_as_best, undo
from bet_routing.solvers.kernels.route.ranking import beats, compare_counts, more_unassigned
from bet_routing.solvers.kernels.runtime.jit import entry, inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE
from bet_routing.solvers.kernels.runtime.reference import by_reference
from bet_routing.solvers.kernels.state import BEFORE, BEST, NOW, State

BUILD, COMPLETE, ALLOW_INFEASIBLE, ANNEAL, EVICT, INSERT_UNASSIGNED, POOL = range(7)

_FINISHED = 0.98


@entry
def iterate(problem: Problem, state: State, search: Search, mode: int, iterations: int) -> None:
    """Run some iterations of one mode."""
    problem_at, state_at, search_at = (
        by_reference(problem),
        by_reference(state),
        by_reference(search),
    )
    if mode == ALLOW_INFEASIBLE:
        allow_infeasible(problem_at, state_at, search_at)
    elif mode == EVICT:
        evict(problem_at, state_at)
    elif mode == POOL:
        _pool_plan(problem_at, state_at, search_at)
    else:
        _search(problem_at, state_at, search_at, mode, iterations)


@inlined
def _search(problem: Problem, state: State, search: Search, mode: int, iterations: int) -> None:
    update_all(problem, state, search.screen)
    for _ in range(iterations):
        if problem.rules.is_halted and mode != BUILD and mode != COMPLETE:
            return
        if mode == ANNEAL and search.control.may_leave_out:
            _anneal_leaving_out(problem, state, search)
            adjust_weights(problem, state, search)
        elif mode == ANNEAL:
            _anneal(problem, state, search)
            adjust_weights(problem, state, search)
        elif mode == INSERT_UNASSIGNED:
            _insert_by_absences(problem, state, search)
        else:
            _build(problem, state, search, mode == BUILD)


@inlined
def _pool_plan(problem: Problem, state: State, search: Search) -> None:
    """Pool the routes of a finished plan, ranked before those of plans that were passed through."""
    for route in range(len(state.routes)):
        remember(problem, state, search, route, _FINISHED * state.scores[NOW].cost)


@inlined
def _build(problem: Problem, state: State, search: Search, is_first: bool) -> None:
    """Insert every unassigned order."""
    for i in range(state.counts.unassigned):
        state.pending[i] = state.unassigned[i]
    state.counts.pending = state.counts.unassigned
    if is_first:
        sort_by_sweep(problem, state, search)
    else:
        sort_pending(problem, state, search)
    recreate(problem, state, search, math.inf)
    _keep(problem, state, search)


@inlined
def _anneal(problem: Problem, state: State, search: Search) -> None:
    """Accept a plan that serves as much, if its cost and penalties are within a random margin."""
    now, before = state.scores[NOW], state.scores[BEFORE]
    accepted = _accepted_cost(state, search)
    retries = state.counts.unassigned > 0 and uniform(state) < 0.5
    is_settled = not retries and before.idle == 0 and not problem.rules.is_small
    limit = accepted if is_settled else math.inf
    if _ruin(problem, state, search, retries) and recreate(problem, state, search, limit):
        # A truck saved by overloading the others may be needed again.
        counts_trucks = problem.rules.fewest_trucks and not search.control.allows_infeasible
        worse = compare_counts(state, BEFORE, counts_trucks)
        if worse < 0 or (worse == 0 and now.cost + now.penalty < accepted):
            _keep(problem, state, search)
            return
    _undo(problem, state, search)


@inlined
def _anneal_leaving_out(problem: Problem, state: State, search: Search) -> None:
    """Like `_anneal`, but an order may stay unassigned at the cost of its prize."""
    now, limit = state.scores[NOW], _accepted_cost(state, search)
    is_feasible = _ruin(problem, state, search, state.counts.unassigned > 0)
    limit += prizes.forgone_pending(state, search)
    if (
        is_feasible
        and recreate(problem, state, search, limit)
        and now.idle <= state.scores[BEFORE].idle
        and now.cost + now.penalty < limit
    ):
        _keep(problem, state, search)
    else:
        _undo(problem, state, search)
    prizes.adjust(problem, state, search)


@inlined
def _accepted_cost(state: State, search: Search) -> float:
    margin = -search.control.temperature * math.log(1 - uniform(state))
    return state.scores[BEFORE].cost + state.scores[BEFORE].penalty + margin


@inlined
def _insert_by_absences(problem: Problem, state: State, search: Search) -> None:
    """Accept a plan if the orders that it leaves out were less often left out before.

    This is the fleet minimisation of Christiaens and Vanden Berghe (2020): hard orders get in, and
    easy ones take their turn outside.
    """
    if state.counts.unassigned == 0:
        return
    if (
        _ruin(problem, state, search, True)
        and recreate(problem, state, search, math.inf)
        and (more_unassigned(state, BEFORE) < 0 or _added_absences(state, search) <= 0)
    ):
        _keep(problem, state, search)
    else:
        _undo(problem, state, search)
    for i in range(state.counts.unassigned):
        search.absences[state.unassigned[i]] += 1


@inlined
def _added_absences(state: State, search: Search) -> float:
    added = 0.0
    for i in range(state.counts.pending):
        order = state.pending[i]
        is_out, was_out = state.nodes[order].route == NONE, state.unassigned_at[order] != NONE
        added += (search.absences[order] + 1) * (int(is_out) - int(was_out))
    return added


@kernel
def _ruin(problem: Problem, state: State, search: Search, retries: bool) -> bool:
    """Fill and sort `pending`. False if that leaves a route that cannot be driven."""
    seed = next_seed(problem, state, search, retries)
    is_exchanged = uniform(state) < search.control.exchange_share and exchange(problem, state, seed)
    if not is_exchanged or uniform(state) < 0.7:
        remove_strings(problem, state, search, seed)
    if not (reprice_changed(problem, state) and refit(problem, state)):
        return False
    if retries:
        add_unassigned(state)
    sort_pending(problem, state, search)
    return True


@kernel
def _undo(problem: Problem, state: State, search: Search) -> None:
    routes, orders = state.counts.saved_routes, state.counts.pending
    undo(state)
    update_changes(problem, state, search.screen, routes, orders)


@kernel
def _keep(problem: Problem, state: State, search: Search) -> None:
    changed = state.counts.saved_routes
    commit(state)
    plan_cost = state.scores[NOW].cost + state.scores[NOW].penalty
    if search.control.may_leave_out:
        plan_cost += prizes.forgone_prizes(state, search)
    is_near_best = plan_cost < state.scores[BEST].cost * (1 + search.control.pool_margin)
    if is_near_best and search.control.is_pooling:
        for i in range(changed):
            route = state.saved_route_ids[i]
            if state.routes[route].key != state.saved_routes[i].key:
                remember(problem, state, search, route, plan_cost)
    if beats(problem, state, BEST):
        keep_as_best(state)
