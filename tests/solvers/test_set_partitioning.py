import math
from dataclasses import replace

import numpy as np

from bet_routing.model import Itinerary, Visit, evaluate
from bet_routing.solvers.set_partitioning import Columns, recombine
from tests.days import delivery, line_day, truck

DAY = line_day([(10 * i, delivery(f"D{i}")) for i in (1, 2, 3)])


def recombined(day, priced, best):
    sizes = np.array([len(orders) for orders in priced])
    costs = np.array(list(priced.values()), float)
    columns = Columns(0 * sizes, costs, sizes, np.concatenate(list(priced)))
    chosen = recombine(day, columns, best, [day.available(0)], math.inf)
    if chosen is None:
        return None
    routes = [list(priced)[column] for column in chosen]
    assert evaluate(day, [Itinerary(0, tuple(map(Visit, orders))) for orders in routes]).ok
    return sorted(routes)


def test_it_branches_where_the_relaxation_takes_half_of_each_pair():
    priced = {(1,): 10, (2,): 10, (3,): 9, (1, 2): 11, (2, 3): 11, (1, 3): 11}
    assert recombined(DAY, priced, best=3) == [(1, 2), (3,)]


def test_it_keeps_to_the_number_of_trucks():
    priced = {(1, 2, 3): 30, (1,): 1, (2,): 1, (3,): 1, (1, 2): 20}
    assert recombined(DAY, priced, best=1) == [(1,), (2,), (3,)]
    assert recombined(replace(DAY, trucks=(truck(count=2),)), priced, best=1) == [(1, 2), (3,)]
    assert recombined(replace(DAY, trucks=(truck(count=1),)), priced, best=1) is None
