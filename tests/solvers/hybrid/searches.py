"""A worker in the middle of an annealing, for tests of what it holds."""

from dataclasses import replace

import numpy as np

from bet_routing.model import Physics
from bet_routing.solvers.hybrid import loop
from bet_routing.solvers.hybrid.screen.layout import new_layout
from bet_routing.solvers.hybrid.tuning import Tuning
from bet_routing.solvers.hybrid.workers.worker import Worker
from bet_routing.solvers.kernels.problem import pack
from bet_routing.solvers.kernels.tours import current_links, to_tours
from bet_routing.solvers.run import Run
from tests.days import random_day


def varied_day(seed):
    """By seed: a mixed fleet, short cuts, energy that depends on speed, absurd and missing legs."""
    options = ("mixed_fleet", "auxiliary", "several_stops")[: seed % 4]
    day = random_day(seed, 30 + 3 * seed, seed % 3, options=options, short_cuts=seed % 2)
    if seed % 5 == 0:
        physics = Physics(road_speeds=True, curb_kg=8000)
        day = replace(day, trucks=tuple(replace(t, consumption=physics) for t in day.trucks))
    odd = np.random.default_rng(seed).random(day.distance_m.shape) < 0.03 * (seed % 3)
    np.fill_diagonal(odd, False)
    return replace(day, distance_m=np.where(odd, 1e9 if seed % 2 else np.inf, day.distance_m))


def annealing(day, allows_infeasible):
    """A worker that has served what it could, and then moved those orders about for a while."""
    problem = pack(day)
    tuning = Tuning(blink=0, charging_tries=1000, near_blocks=0, time_weight=0.3, load_weight=0.3)
    worker = Worker(problem, new_layout(problem), Run(), tuning, 0)
    worker.load([])
    worker.do(loop.BUILD)
    tours = worker.best().tours
    served = np.array([order for _, orders in tours for order in orders], np.int32)
    worker.narrow(problem._replace(orders=served))
    worker.load(tours)
    worker.focus_on()
    if allows_infeasible:
        worker.do(loop.ALLOW_INFEASIBLE)
    worker.search.control["temperature"] = 20
    for _ in range(60):
        worker.do(loop.ANNEAL)
    return worker


def current_tours(worker):
    return to_tours(worker.problem, current_links(worker.state))
