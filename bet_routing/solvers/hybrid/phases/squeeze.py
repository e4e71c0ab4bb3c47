"""The phases that work unserved orders in and, where the rules ask, trucks out."""

import math

import numpy as np

from bet_routing.solvers.hybrid import loop
from bet_routing.solvers.hybrid.phases.annealing import anneal
from bet_routing.solvers.hybrid.workers.plans import Found, Start
from bet_routing.solvers.hybrid.workers.team import Team
from bet_routing.solvers.hybrid.workers.worker import Worker
from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.state import Tour

_TURN_SHARE = 0.05  # of the run, between the workers' meetings
_TURNS = 12
_FORCED_SHARE = 0.1  # of the orders, at most
_FORCING_SHARE = 0.4  # of the run


def serve_more(team: Team) -> None:
    """Try to serve the orders that the first plan left out for want of a truck."""
    missing = team.best.standing.missing
    if _could_serve_more(team):
        _squeeze(team, list(team.best.tours), (0,) * len(missing), patience=3)


def force_in(team: Team, spare_s: float) -> None:
    """Where few orders lack a truck, put them all in for fines and try to anneal those away."""
    tuning, share_out = team.tuning, sum(team.best.standing.missing) / len(team.problem.orders)
    if tuning.fined_share and share_out <= _FORCED_SHARE and _could_serve_more(team):
        starts = [Start(team.best.tours)] * len(team.workers)
        span = team.span(_FORCING_SHARE, spare_s)
        anneal(team, span, tuning.hot, tuning.cold, starts, forces=True)


def use_fewer_trucks(team: Team) -> None:
    """Give up the smallest route and squeeze its orders into the others, while that works."""
    while team.best.standing.ranked_trucks > _fewest_by_payload(team.problem, team.best):
        before = team.best.standing
        tours = sorted(team.best.tours, key=lambda tour: len(tour[1]))[1:]
        _squeeze(team, tours, before.missing, team.tuning.fleet_patience, len(tours))
        if team.best.standing[:3] == before[:3]:
            return


def lacks_only_hopeless(team: Team) -> bool:
    """Whether orders are unserved, and no truck could serve any of them on a trip of its own.

    A short cut or a delivery to ride with may yet help one, so this is never said of a small day,
    or where pickups need company.
    """
    problem, worker, tours = team.problem, team.workers[0], team.best.tours
    left = np.setdiff1d(problem.orders, [order for _, orders in tours for order in orders])
    if problem.rules["is_small"] or not (
        tours and len(left) and problem.rules["pickup_only_routes"]
    ):
        return False
    with worker.in_part(problem._replace(orders=left.astype(np.int32)), [], is_lenient=False):
        worker.do(loop.BUILD)
        return worker.standing().trucks == 0


def _squeeze(
    team: Team, tours: list[Tour], goal: tuple[int, ...], patience: int, max_trucks: int = 0
) -> None:
    """Work from these routes until no more than `goal` is missing, or nothing helps any more."""
    for worker in team.workers:
        worker.load(tours)
        worker.focus_on()
        worker.limit_trucks(max_trucks)

    def is_short(worker: Worker, _: float) -> bool:
        # By the clock, one worker's success ends the turn; by iterations that would not repeat.
        rivals = team.workers if team.run.iterations is None else [worker]
        return all(rival.standing().missing > goal for rival in rivals)

    def take_turn(worker: Worker) -> Found:
        worker.work(loop.SQUEEZE, span, is_short)
        return worker.best()

    idle_turns, least = 0, min(worker.standing().missing for worker in team.workers)
    for _ in range(_TURNS):
        span = team.span(_TURN_SHARE)
        team.each(take_turn)
        missing = min(worker.standing().missing for worker in team.workers)
        idle_turns, least = 0 if missing < least else idle_turns + 1, min(least, missing)
        # The nearer the goal, the longer it is worth trying.
        if least <= goal or idle_turns + 1 > 2 * patience / max(1, sum(least) - sum(goal)):
            return


def _could_serve_more(team: Team) -> bool:
    is_short = any(team.best.standing.missing) and _lacks_a_truck(team)
    return is_short and not lacks_only_hopeless(team)


def _lacks_a_truck(team: Team) -> bool:
    """With a truck of every type idle, what is still unserved cannot be served alone."""
    used = [truck_type for truck_type, _ in team.best.tours]
    counts = team.problem.truck_counts
    is_short = any(used.count(truck_type) >= count for truck_type, count in enumerate(counts))
    return is_short or not team.problem.rules["pickup_only_routes"]


def _fewest_by_payload(problem: Problem, found: Found) -> int:
    served = problem.sites[[order for _, orders in found.tours for order in orders]]
    heaviest_kg = max(served["weight_kg"][served["is_pickup"] == half].sum() for half in (0, 1))
    return max(1, math.ceil(heaviest_kg / max(problem.trucks["payload_kg"].max(), 1e-9) - 1e-9))
