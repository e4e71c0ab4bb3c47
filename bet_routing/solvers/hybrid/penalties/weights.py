"""Each route's own prices for lateness and overload.

A price rises while its route is fined and sinks while it is not, so it settles where the route is
fined for a set share of the time. Stubborn routes are thus mended while the others stay pliable.
The least prices follow what a minute and a kg cost the plan anyway, so they fit any day's units.
Over an annealing the share shrinks and the least prices rise, until the whole plan is mostly sound.
"""

import math

from bet_routing.solvers.hybrid.screen.table import redraw_route
from bet_routing.solvers.hybrid.search import Control, Search
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.route.penalties import fine_kwh
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.state import BEFORE, NOW, State

_PERIOD = 0.5  # iterations between changes, for each order to ruin around
_TIGHTEN_FROM, _TIGHTEN_UNTIL = 0.3, 0.8  # of an annealing
_LAST_FINED_ROUTES = 0.4  # on average
_LAST_RISE = 3.0
_MOST_RISE = 1e5


@kernel
def loosen(problem: Problem, state: State, search: Search) -> None:
    """Give the least prices to every route that has none."""
    control, busy_min, payload_kg = search.control, 1e-9, 1e-9
    for route in state.routes:
        if route.size:
            busy_min += route.busy_min
            payload_kg += problem.trucks[route.truck_type].payload_kg
    energy_kwh = state.scores[NOW].energy_kwh
    control.least_kwh_per_min = control.time_price * energy_kwh / busy_min
    control.least_kwh_per_kg = control.load_price * energy_kwh / payload_kg
    for prices in state.prices:
        if prices.kwh_per_min == math.inf:
            prices.kwh_per_min = control.least_kwh_per_min
            prices.kwh_per_kg = control.least_kwh_per_kg
    control.is_lenient, control.since_pricing = True, 0


@inlined
def adjust_prices(problem: Problem, state: State, search: Search) -> None:
    """Count an iteration, and now and then change the prices."""
    control = search.control
    control.since_pricing += 1
    if control.is_lenient and control.since_pricing >= _PERIOD * control.seeds:
        control.since_pricing = 0
        _reprice(problem, state, search)


@kernel
def _reprice(problem: Problem, state: State, search: Search) -> None:
    control, total_kwh = search.control, 0.0
    tightness = (control.progress - _TIGHTEN_FROM) / (_TIGHTEN_UNTIL - _TIGHTEN_FROM)
    tightness = min(1.0, max(0.0, tightness))
    last_share = min(control.fined_share, _LAST_FINED_ROUTES / max(1, state.scores[NOW].trucks))
    share = control.fined_share * (last_share / control.fined_share) ** tightness
    least_per_min = control.least_kwh_per_min * _LAST_RISE**tightness
    least_per_kg = control.least_kwh_per_kg * _LAST_RISE**tightness
    for index in range(len(state.routes)):
        route, prices = state.routes[index], state.prices[index]
        if route.size == 0:
            continue
        is_late, is_over = route.late_min > 0, route.excess_kg > 0
        prices.kwh_per_min = _stepped(control, prices.kwh_per_min, is_late - share, least_per_min)
        prices.kwh_per_kg = _stepped(control, prices.kwh_per_kg, is_over - share, least_per_kg)
        route.fine_kwh = fine_kwh(prices, route.late_min, route.excess_kg)
        total_kwh += route.fine_kwh
        redraw_route(problem, state, search.screen, index)
    state.scores[NOW].fine_kwh = state.scores[BEFORE].fine_kwh = total_kwh


@inlined
def _stepped(control: Control, price: float, steps: float, least: float) -> float:
    return min(max(price * math.exp(control.price_step * steps), least), _MOST_RISE * least)
