"""Rounds of the routing model on parts of a day, each from a shaken copy of the current plan.

OR-Tools holds the interpreter while it searches, so a round is also how long a stop can wait.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from bet_routing.model import Day, Itinerary, Kind
from bet_routing.solvers.routing.cheapest_insertion import Inserter
from bet_routing.solvers.routing.descent import descend, priced
from bet_routing.solvers.routing.model import Budget
from bet_routing.solvers.routing.part import Part, idle_trucks, part_around, shuffled, with_part
from bet_routing.solvers.routing.tour_pool import Pool
from bet_routing.solvers.routing.tours import Judge, Tour

TINY_ORDERS = 12
ROUND_STEPS = 60  # with the battery; twice as many without, as those are cheaper
_PART_SIZES = (12, 45)
_RECOMBINED_SIZE = 100
_ROUNDS_A_RECOMBINATION = 8
_SHAKES = 8
_MOST_TAKEN = 12
_ONE_TYPE_SHARE = 0.3  # of shakes, in which one idle truck gets the first pick
_WORSE_SHARE = 0.02  # of a part's cost: the most that a round may lose and still be kept


class Walk:
    """A current plan that wanders, and the best that it has been."""

    def __init__(
        self,
        day: Day,
        rng: random.Random,
        budget: Callable[[], Budget],
        on_best: Callable[[Sequence[Tour]], None],
    ) -> None:
        """`budget` gives what the next piece of work may spend: no seconds, once it must stop."""
        self._day, self._rng, self._budget, self._on_best = day, rng, budget, on_best
        self._judge, self._pool = Judge(day, self._halted), Pool(day)
        tiny = len(day.orders) <= TINY_ORDERS
        self._inserter, self._tries = Inserter(self._judge, self._halted, tiny), 12 if tiny else 3
        self._unsearched: set[int] = set()
        self._rounds = self.idle_rounds = 0
        self.current: list[Tour] = []
        self.best: list[Tour] = []
        self.range_binds = False

    def begin(self, start: Iterable[Itinerary]) -> None:
        """Take these valid routes, and insert the other orders, farthest first."""
        self._keep(self._judge.tours(start))
        away_m = self._day.distance_m[list(self._day.depots)].min(axis=0)
        self._fill(sorted(self._day.orders, key=lambda order: -away_m[order]))

    def learn(self, routes: Sequence[Itinerary]) -> None:
        """Remember what can be driven of another walk's plan, and adopt it if it is a new best."""
        tours = priced(self._judge, routes, self._halted)
        self._pool.add(tours)
        if self._judge.objective(tours).beats(self._judge.objective(self.best)):
            self._keep(tours)

    def advance(self, boldness: float) -> int:
        """One round, which may end in a worse plan unless `boldness` is 0. Returns its steps."""
        steps, orders = self._round(boldness), self._day.orders
        self._rounds += 1
        if self._rounds % _ROUNDS_A_RECOMBINATION == 0 and not self._halted():
            self._recombine()
        if self.idle_rounds and self.idle_rounds % (5 + len(orders) // 4) == 0:
            self.current = []  # start afresh: recombination keeps what was good
            self._fill(self._rng.sample(orders, len(orders)))
        return steps

    def _halted(self) -> bool:
        return self._budget().seconds <= 0

    def _fill(self, turn: list[int]) -> None:
        """Insert all unserved orders: first where no stop is needed, which is quick."""
        self._unsearched = set(turn)
        for tries in (0, self._tries):
            orders, idle = self._waiting(turn, self.current), idle_trucks(self._day, self.current)
            self._keep(self._inserter.insert(self.current, orders, idle, tries))

    def _waiting(self, orders: Sequence[int], tours: list[Tour]) -> list[int]:
        """The unserved among these orders, higher priorities first."""
        sites, served = self._day.sites, {order for tour in tours for order in tour.orders}
        waiting = [order for order in orders if order not in served]
        waiting.sort(key=lambda order: -sites[order].priority)
        if not self._day.rules.pickup_only_routes:  # a pickup needs a delivery to follow
            waiting.sort(key=lambda order: sites[order].kind is Kind.PICKUP)
        return waiting

    def _round(self, boldness: float) -> int:
        judge, rng = self._judge, self._rng
        part = part_around(self._day, self.current, self._centre(), rng.randint(*_PART_SIZES))
        start = self._pushed(part)
        with_battery = self.range_binds and rng.random() < 0.6
        most_steps = min(ROUND_STEPS * (1 if with_battery else 2), 3 * len(part.orders))
        budget = self._budget()
        budget = budget._replace(steps=min(budget.steps, most_steps))
        found = descend(
            judge, start, budget, self._halted, with_battery=with_battery, toll_share=rng.random()
        )
        self.idle_rounds += 1
        self.range_binds = found.range_binds or with_battery
        before = judge.objective(part.tours)
        allowance = _WORSE_SHARE * boldness * rng.random() * before.cost + 1e-7
        if judge.objective(found.tours).beats(before, -allowance):
            self._keep(with_part(self.current, part, found.tours))
        for plan in found.plans:
            self._pool.add([] if self._halted() else priced(judge, plan, self._halted))
        return budget.steps

    def _recombine(self) -> None:
        """Improve the best plan with tours of any round, those of discarded plans included."""
        centre, objective = self._rng.choice(self._day.orders), self._judge.objective
        part = part_around(self._day, self.best, centre, _RECOMBINED_SIZE)
        tours = self._pool.recombined(part, self._budget().seconds)
        if objective(tours).beats(objective(part.tours)):
            self._keep(with_part(self.best, part, tours))

    def _centre(self) -> int:
        """An order that no round has covered, or now and then one that is unserved, or any."""
        orders = sorted(self._unsearched)
        if not orders and self._rng.random() < 0.3:
            orders = self._waiting(self._day.orders, self.current)
        return self._rng.choice(orders or self._day.orders)

    def _pushed(self, part: Part) -> Part:
        """The best of a chain of shakes. Routes still as first built need no push away."""
        objective = self._judge.objective
        start = part if self._unsearched.intersection(part.orders) else None
        self._unsearched.difference_update(part.orders)
        for _ in range(_SHAKES):
            if self._halted():
                break
            shaken = self._shaken(shuffled(start or part, self._rng))
            self._pool.add(shaken.tours)
            if start is None or objective(shaken.tours).beats(objective(start.tours)):
                start = shaken
        return start or part

    def _shaken(self, part: Part) -> Part:
        """The part after some of its orders were taken out and put back in a random turn."""
        taken = self._some_orders(part)
        kept = [rest for tour in part.tours if (rest := self._without(tour, taken))]
        idle = Counter(part.truck_types) - Counter(tour.truck_type for tour in kept)
        unserved_first = self._waiting(part.orders, part.tours) if self._rng.random() < 0.5 else []
        orders = self._waiting(list(dict.fromkeys([*unserved_first, *part.orders])), kept)
        if len(idle) > 1 and self._rng.random() < _ONE_TYPE_SHARE:
            # Or else a new route always goes to the type that is cheapest for its first order.
            one_type = Counter([self._rng.choice(sorted(idle))])
            kept = self._inserter.insert(kept, orders, one_type, self._tries)
            idle = Counter(part.truck_types) - Counter(tour.truck_type for tour in kept)
            orders = self._waiting(orders, kept)
        return part._replace(tours=self._inserter.insert(kept, orders, idle, self._tries))

    def _some_orders(self, part: Part) -> set[int]:
        """A whole tour, orders near each other, or any."""
        rng = self._rng
        if part.tours and rng.random() < 0.2:
            return set(part.tours[0].orders)
        away_m = self._day.distance_m[part.orders[0]]
        orders = sorted(part.orders, key=away_m.item) if rng.random() < 0.7 else part.orders
        return set(orders[: rng.randint(1, min(len(orders), _MOST_TAKEN))])

    def _without(self, tour: Tour, taken: set[int]) -> Tour | None:
        orders = tuple(order for order in tour.orders if order not in taken)
        if orders == tour.orders:
            return tour
        charge = not self._halted()
        return self._judge.best_tour(tour.truck_type, orders, charge) if orders else None

    def _keep(self, tours: list[Tour]) -> None:
        self.current = tours
        self._pool.add(tours)
        if self._judge.objective(tours).beats(self._judge.objective(self.best)):
            self.best, self.idle_rounds = tours, 0
            self._on_best(tours)
