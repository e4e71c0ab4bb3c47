"""The hybrid from start to end: build, squeeze, anneal and recombine, then the routing model."""

import math
from concurrent.futures import ThreadPoolExecutor

from bet_routing.model import Day, Itinerary, evaluate, rank
from bet_routing.solvers import routing
from bet_routing.solvers.hybrid import squeeze
from bet_routing.solvers.hybrid.team import Team
from bet_routing.solvers.hybrid.tuning import Tuning
from bet_routing.solvers.kernels import loading
from bet_routing.solvers.kernels.problem import pack
from bet_routing.solvers.run import Outcome, Run

_PROBE_SHARE = 0.02
_LAST_SHARE = 0.1
_PARTITION_S = 1.2  # at most, as it cannot be interrupted


def solve(day: Day, run: Run, tuning: Tuning | None = None) -> Outcome:
    """Plan a day on `run.workers` threads."""
    tuning = tuning or Tuning()
    with ThreadPoolExecutor(run.workers) as threads:
        team = Team(pack(day), run, tuning, threads)
        try:
            team.build([(route.truck_type, route.orders) for route in run.start])
            squeeze.serve_more(team)
            if tuning.fleet_patience:
                squeeze.use_fewer_trucks(team)
            routing_s = tuning.routing_share * min(run.time_limit_s, 100.0)
            _improve(team, routing_s + _closing_s(day))
        except BaseException:
            run.stop.set()  # or leaving the executor would wait for the workers
            raise
    found = loading.itineraries(team.problem, team.workers[0].state, team.best.tours)
    if tuning.routing_share and run.remaining_s > _closing_s(day) and run.iterations != 0:
        found = _polished(day, run, found)
    return Outcome(itineraries=found, iterations=sum(worker.iterations for worker in team.workers))


def _closing_s(day: Day) -> float:
    """Kept back for the evaluator."""
    return 1e-4 * len(day.orders)


def _improve(team: Team, spare_s: float) -> None:
    """Anneal in as many rounds as the budget affords, recombining after each."""
    tuning, run = team.tuning, team.run
    orders, before, probe = len(team.problem.orders), team.done, team.span(_PROBE_SHARE, spare_s)
    team.anneal(probe, tuning.cold * 10, tuning.cold * 10)
    affordable = (team.done - before) / _PROBE_SHARE
    rounds = int(min(max(affordable / (tuning.round_length * orders**1.5), 1), tuning.most_rounds))
    hot = tuning.hot * min(1.0, affordable / (tuning.round_length * orders**1.5)) ** tuning.haste
    hot = max(hot, 2 * tuning.cold)
    for left in range(rounds, 0, -1):
        team.anneal(team.span((1 - _LAST_SHARE) / left, spare_s), hot, tuning.cold)
        if tuning.pool_entries:
            team.recombine(_partition_s(run, 0.3 / left, spare_s))
    team.anneal(team.span(0.7, spare_s), tuning.cold * tuning.rewarm, tuning.cold)
    if tuning.pool_entries:
        team.recombine(_partition_s(run, 0.8, spare_s))
    team.anneal(team.span(1.0, spare_s), tuning.cold, tuning.cold / 10)


def _partition_s(run: Run, share: float, spare_s: float) -> float:
    seconds = share * (run.remaining_s - spare_s)
    return min(seconds, _PARTITION_S) if math.isfinite(seconds) else seconds


def _polished(day: Day, run: Run, found: tuple[Itinerary, ...]) -> tuple[Itinerary, ...]:
    """What the routing model's local search makes of the best routes, if that is better."""
    seconds = (
        min(run.remaining_s - _closing_s(day), 2.0) if math.isfinite(run.time_limit_s) else None
    )
    improved = routing.improve(day, found, seconds=seconds, solutions=20, stop=run.stop)
    if improved == found:
        return found
    return min(found, improved, key=lambda routes: rank(day, evaluate(day, routes)))
