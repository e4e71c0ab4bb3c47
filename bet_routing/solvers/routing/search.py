"""Rounds of the routing model on parts of the day, each from a shaken copy of the current plan.

OR-Tools holds the interpreter while it searches, so a round is also how long a stop can wait.
"""

import math
import random
from collections import Counter

from bet_routing.model import DEPOT, Day, Kind
from bet_routing.solvers.routing.descent import descend
from bet_routing.solvers.routing.insertion import Inserter
from bet_routing.solvers.routing.model import Budget
from bet_routing.solvers.routing.part import Part, idle_trucks, part_around, shuffled
from bet_routing.solvers.routing.tours import Judge, Tour
from bet_routing.solvers.run import Outcome, Run

ROUND_S = 0.4
ROUND_STEPS = 60
_PART_SIZES = (12, 45)
MOST_UNTIMED_STEPS = 30_000
_TINY_ORDERS = 12
_SHAKES = 8
_UNSERVED_SHARE = 0.3
_WORSE_SHARE = 0.02  # of a part's energy: the most that a round may lose and still be kept


class Search:
    """One run of the solver."""

    def __init__(self, day: Day, run: Run) -> None:
        self._day, self._run, self._rng = day, run, random.Random(run.seed)
        self._judge = Judge(day)
        self._inserter = Inserter(self._judge, self._halted)
        self._current = self._best = self._judge.tours(run.start)
        self._steps = self._idle_rounds = 0
        self._range_binds = False
        self._unsearched = set(day.orders)
        self._tiny = len(day.orders) <= _TINY_ORDERS
        self._tries = 12 if self._tiny else 3

    def solve(self) -> Outcome:
        """Build a first plan, and improve it until the budget or the ideas run out."""
        self._report()
        self._fill()
        while self._day.orders and not self._finished():
            self._round()
        return Outcome(
            itineraries=tuple(tour.itinerary for tour in self._best),
            iterations=self._steps,
            settings={"metaheuristic": "guided_local_search", "round_steps": ROUND_STEPS},
        )

    def _halted(self) -> bool:
        return self._run.remaining_s <= 0

    def _steps_left(self) -> float:
        most = math.inf if math.isfinite(self._run.time_limit_s) else MOST_UNTIMED_STEPS
        asked = self._run.iterations
        return min(most, math.inf if asked is None else asked) - self._steps

    def _finished(self) -> bool:
        size = len(self._day.orders)
        may_give_up = self._tiny or math.isinf(self._run.time_limit_s)
        stale = may_give_up and self._idle_rounds > min(size**2, 50 + size)
        return stale or self._steps_left() <= 0 or self._halted()

    def _fill(self) -> None:
        """Insert all unserved orders: first where no stop is needed, which is quick."""
        day = self._day
        far_first = sorted(day.orders, key=lambda order: -day.distance_m[DEPOT, order])
        for tries in (0, self._tries):
            orders = self._in_turn(far_first, self._current)
            idle = idle_trucks(day, self._current)
            self._keep(self._inserter.insert(self._current, orders, idle, tries))

    def _in_turn(self, orders: list[int], tours: list[Tour]) -> list[int]:
        """The unserved among these orders, higher priorities first."""
        sites, served = self._day.sites, {order for tour in tours for order in tour.orders}
        waiting = [order for order in orders if order not in served]
        if not self._day.rules.pickup_only_routes:
            waiting.sort(key=lambda order: sites[order].kind is Kind.PICKUP)
            return waiting if self._rng.random() < 0.3 else self._by_priority(waiting)
        return self._by_priority(waiting)

    def _by_priority(self, orders: list[int]) -> list[int]:
        return sorted(orders, key=lambda order: -self._day.sites[order].priority)

    def _round(self) -> None:
        day, judge, rng = self._day, self._judge, self._rng
        part = part_around(day, self._current, self._centre(), rng.randint(*_PART_SIZES))
        start = self._restart(part)
        with_battery = self._range_binds and rng.random() < 0.7
        steps = int(min(ROUND_STEPS, 3 * len(part.orders), self._steps_left()))
        timed = math.isfinite(self._run.time_limit_s)
        budget = Budget(steps, min(ROUND_S, self._run.remaining_s) if timed else math.inf)
        found = descend(
            judge, start, budget, self._halted, with_battery=with_battery, toll_share=rng.random()
        )
        self._steps += steps
        self._idle_rounds += 1
        self._range_binds = found.range_binds or with_battery
        before = judge.merit(part.tours)
        share = _WORSE_SHARE * rng.random() * (1 - self._progress())
        if judge.merit(found.tours).beats(before, -share * before.energy_kwh - 1e-7):
            self._keep([tour for tour in self._current if tour not in part.tours] + found.tours)

    def _centre(self) -> int:
        """An order that no round has covered, or now and then one that is unserved, or any."""
        orders = sorted(self._unsearched)
        if not orders and self._rng.random() < _UNSERVED_SHARE:
            orders = self._in_turn(list(self._day.orders), self._current)
        return self._rng.choice(orders or self._day.orders)

    def _restart(self, part: Part) -> Part:
        """The best of a chain of shakes. Routes still as first built need no push away."""
        merit, rng = self._judge.merit, self._rng
        start = part if self._unsearched.intersection(part.orders) else None
        self._unsearched.difference_update(part.orders)
        for _ in range(_SHAKES):
            if self._halted():
                break
            shaken = self._shaken(shuffled(start or part, rng))
            if start is None or merit(shaken.tours).beats(merit(start.tours)):
                start = shaken
        return start or part

    def _progress(self) -> float:
        by_steps = self._steps / (self._steps + self._steps_left())
        return min(1.0, max(by_steps, self._run.elapsed_s / self._run.time_limit_s))

    def _shaken(self, part: Part) -> Part:
        """The part after some of its orders were taken out and put back in a random turn."""
        rng, size = self._rng, len(part.orders)
        centre = rng.choice(part.orders)
        nearest = sorted(part.orders, key=lambda order: self._day.distance_m[centre, order])
        count = rng.randint(1, min(size, _TINY_ORDERS))
        taken = set(nearest[:count] if rng.random() < 0.7 else part.orders[:count])
        if part.tours and rng.random() < 0.2:
            taken = set(rng.choice(part.tours).orders)
        kept = [rest for tour in part.tours if (rest := self._without(tour, taken))]
        idle = Counter(part.truck_types) - Counter(tour.truck_type for tour in kept)
        served = {order for tour in part.tours for order in tour.orders}
        unserved_first = rng.random() < 0.5
        orders = self._in_turn(
            sorted(part.orders, key=lambda o: unserved_first and o in served), kept
        )
        return part._replace(tours=self._inserter.insert(kept, orders, idle, self._tries))

    def _without(self, tour: Tour, taken: set[int]) -> Tour | None:
        orders = tuple(order for order in tour.orders if order not in taken)
        if orders == tour.orders:
            return tour
        charge = not self._halted()
        return self._judge.best_tour(tour.truck_type, orders, charge) if orders else None

    def _keep(self, tours: list[Tour]) -> None:
        self._current = tours
        if self._judge.merit(tours).beats(self._judge.merit(self._best)):
            self._best, self._idle_rounds = tours, 0
            self._report()

    def _report(self) -> None:
        best = self._best
        if best or not self._day.orders:
            unserved = len(self._day.orders) - sum(len(tour.orders) for tour in best)
            self._run.report(sum(tour.energy_kwh for tour in best), unserved, len(best))
