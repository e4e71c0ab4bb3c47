"""Labelling against every route of a synthetic day, as the evaluator drives them."""

from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

from bet_routing.model import Charging, Itinerary, Kind, Visit, evaluate
from bet_routing.model.drive import drive
from bet_routing.model.violations import route_violations
from bet_routing.solvers.bound import memory
from bet_routing.solvers.bound.budget import Budget
from bet_routing.solvers.bound.network import Network
from bet_routing.solvers.bound.pricing import PROOF, Pricer
from bet_routing.solvers.bound.scope import Scope
from bet_routing.solvers.run import Run
from tests.days import random_day, truck


def every_route(day):
    """Each drivable sequence of orders, with its energy."""
    halves = []
    for kind in (Kind.DELIVERY, Kind.PICKUP):
        orders = [order for order in day.orders if day.sites[order].kind is kind]
        halves.append([p for size in range(len(orders) + 1) for p in permutations(orders, size)])
    sequences = [first + rest for first, rest in product(*halves) if first + rest]
    driven = {orders: drive(day, Itinerary(0, tuple(map(Visit, orders)))) for orders in sequences}
    return {o: route.energy_kwh for o, route in driven.items() if not route_violations(day, route)}


@pytest.mark.parametrize("seed", range(8))
def test_the_cheapest_route_is_found_for_any_prizes(seed, monkeypatch):
    monkeypatch.setattr(memory, "_FIRST_NEIGHBOURS", 8)
    day = random_day(seed, 7, 0, short_cuts=True)
    kinds = [Kind.DEPOT, *[Kind.DELIVERY] * (2 + seed % 4), *[Kind.PICKUP] * (5 - seed % 4)]
    day = replace(
        day,
        sites=tuple(replace(site, kind=kind) for site, kind in zip(day.sites, kinds, strict=True)),
        trucks=(truck(0.2, payload_kg=13000, battery_kwh=450),),
        charging=Charging(max_stops=0),
    )
    routes = every_route(day)
    scope = Scope.of(day, evaluate(day, [Itinerary(0, tuple(map(Visit, day.orders)))]))
    pricer = Pricer({0: Network.of(day, scope, day.trucks[0], lambda: None)}, Budget(Run()))
    pricer.keeps_range = True
    rng = np.random.default_rng(seed)
    for prizes in rng.uniform(0, 200, (60, 8)):
        priced = pricer.price(0, prizes, PROOF)
        least = min(kwh - prizes[[0, *orders]].sum() for orders, kwh in routes.items())
        assert priced.proved
        assert priced.costs.min() == pytest.approx(min(least, 0))
        for column in priced.columns:
            assert column.kwh == pytest.approx(routes[column.nodes])
