"""The workers, the best plan among them, and the phases that they go through together."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor

import numpy as np

from bet_routing.solvers.hybrid import loop
from bet_routing.solvers.hybrid.budget import Span, span_of
from bet_routing.solvers.hybrid.columns import gather
from bet_routing.solvers.hybrid.partition import recombine
from bet_routing.solvers.hybrid.tuning import Tuning
from bet_routing.solvers.hybrid.worker import Found, Standing, Worker
from bet_routing.solvers.kernels.problem import NO_ROAD, Problem
from bet_routing.solvers.kernels.state import Tour
from bet_routing.solvers.run import Run


class Team:
    """Workers meet only between phases, so a run by iterations repeats exactly."""

    def __init__(self, problem: Problem, run: Run, tuning: Tuning, threads: Executor) -> None:
        self.problem, self.run, self.tuning, self._threads = problem, run, tuning, threads
        self.workers = [Worker(problem, run, tuning, index) for index in range(run.workers)]
        self.best = Found(Standing((len(problem.sites),), 0, 0, math.inf, 0), ())
        self._shown, self._showing = self.best.standing, threading.Lock()
        self._step_kwh = _step_kwh(problem)

    @property
    def done(self) -> int:
        """Iterations so far, by the worker that made most."""
        return max(worker.iterations for worker in self.workers)

    def span(self, share: float, spare_s: float = 0.0) -> Span:
        """A share of what is left of the run."""
        return span_of(self.run, share, self.done, spare_s)

    def each(self, task: Callable[[Worker], Found | None]) -> bool:
        """Have every worker do a task. True if one of them found a new best plan."""
        before = self.best.standing
        for found in self._threads.map(task, self.workers):
            if found and found.standing < self.best.standing:
                self.best = found
                self.show(found.standing)
        return self.best.standing < before

    def show(self, standing: Standing) -> None:
        """Report a plan if it is the best that any thread has seen."""
        with self._showing:
            if standing < self._shown:
                self._shown = standing
                self.run.report(standing.energy_kwh, sum(standing.missing), standing.trucks)

    def offer(self, tours: Sequence[Tour]) -> None:
        """Take a plan from elsewhere, if it is better."""
        self.workers[0].load(tours)
        if self.workers[0].standing() < self.best.standing:
            self.best = self.workers[0].best()
            self.show(self.best.standing)

    def build(self, tours: Sequence[Tour]) -> None:
        """The first plans: these routes, with all other orders inserted greedily."""

        def complete(worker: Worker) -> Found:
            worker.load(tours)
            worker.build()
            return worker.best()

        self.each(complete)

    def anneal(self, span: Span, hot: float, cold: float) -> None:
        """Every worker cools from the best plan. Temperatures count in steps between orders."""

        def steer(worker: Worker, progress: float) -> bool:
            temperature = hot * (cold / hot) ** progress
            worker.search.control["temperature_kwh"] = temperature * self._step_kwh
            self.show(worker.standing())
            return True

        def cool(worker: Worker) -> Found:
            worker.load(self.best.tours)
            worker.limit_trucks(self.best.standing.ranked_trucks)
            worker.be_lenient(is_lenient, 10 * self._step_kwh)
            worker.work(loop.ANNEAL, span, steer)
            worker.be_lenient(False)
            return worker.best()

        standing, fleet = self.best.standing, len(self.workers[0].state.routes)
        is_full = standing.trucks == (standing.ranked_trucks or fleet)
        is_lenient = bool(self.tuning.penalty_growth) and is_full and not any(standing.missing)
        self.each(cool)

    def recombine(self, seconds: float) -> None:
        """Let set partitioning pick among the routes seen."""
        if not self.best.tours or seconds <= 0:
            return
        self.workers[0].load(self.best.tours)
        self.workers[0].pool_plan()
        searches = [worker.search for worker in self.workers]
        columns = gather(self.problem, searches, self.best.tours, int(self.tuning.pool_entries))
        if columns and (tours := recombine(self.problem, columns, self.best.tours, seconds)):
            self.offer(tours)


def _step_kwh(problem: Problem) -> float:
    """The energy from an order to a near one: the scale of what one move can gain or lose."""
    orders = problem.orders
    km = problem.km[orders[:, None], problem.neighbours[orders, 1:11]]
    km = np.append(km[km < NO_ROAD], problem.km[0, orders].min().clip(max=1e3) / 10)
    truck = problem.trucks[0]
    per_km = truck["kwh_per_km"] + truck["drag_kwh_per_km"] + truck["kwh_per_min"]
    return float(km.mean() * per_km)
