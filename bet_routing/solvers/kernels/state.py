"""One worker's plan and scratch space.

A route is a ring of nodes. Node i is site i; node `sites + r` is route r's depot, which both
starts and ends the ring. Rings hold orders alone: charging stops are only priced.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.kernels.runtime.records import (
    NONE,
    Indices,
    Record,
    Records,
    aligned_zeros,
    layout,
    record,
)

Tour = tuple[int, tuple[int, ...]]
"""A truck type and the orders that it serves, in sequence."""

SHORTLIST = 6
"""Chargers tried on an ordinary leg of a large day."""

NOW, BEFORE, BEST = range(3)
"""Rows of `scores` and `missing`: the plan as it is, at the last commit, and at its best."""

NODE = layout(
    site="i4",
    next="i4",
    previous="i4",
    route="i4",  # NONE for an order in no route
    cargo_kg="f8",  # on leaving
    km_before="f8",  # from the depot to here
    leg_km="f8",  # from here to the next node
    leg_min="f8",
    leave_min="f8",  # the earliest departure, with no time spent charging
    latest_min="f8",  # the latest start that keeps every later window
)
ROUTE = layout(
    delivery_kg="f8",
    pickup_kg="f8",
    size="i4",
    truck_type="i4",
    last_delivery="i4",  # a node; the depot's if there is no delivery
    is_saved="?",  # the journal holds the route as it was
    km="f8",
    busy_min="f8",  # driving and service
    direct_kwh="f8",  # without charging stops
    detour_kwh="f8",  # what the charging stops add
    late_min="f8",
    excess_kg="f8",
    fine_kwh="f8",
    key="u8",  # a hash of the sequence and the truck type
)
SCORE = layout(
    energy_kwh="f8",
    fine_kwh="f8",
    trucks="i4",
    idle="i4",  # trucks that must drive but do not
    late="i4",  # routes
    overloaded="i4",
)
PRICES = layout(kwh_per_min="f8", kwh_per_kg="f8")  # of lateness and overload
FLEET = layout(first_idle="i8", end_used="i8")  # no idle route before, and no used one from
COUNTS = layout(
    pending="i8",
    absent="i8",
    saved_nodes="i8",
    saved_routes="i8",
    candidates="i8",
    max_trucks="i8",
    random="u8",
)
CHOICE = layout(cost_kwh="f8", detour_kwh="f8", after="i8")  # an insertion behind node `after`
CANDIDATE = layout(least_kwh="f8", after="i8")  # one that needs charging, and its cost without
LEG = layout(
    origin="i8",
    site="i8",
    cargo_kg="f8",
    kwh="f8",
    latest_min="f8",  # the latest start at `site` that keeps every later window
    charged_by_min="f8",  # the same less the time that the energy on board took to charge
    need_kwh="f8",  # from `origin` to the end of the route
    least_detour_kwh="f8",  # no stop on this or a later leg adds less
    is_thorough="?",  # try every charger, and chains of them, not just the shortlist
)
LABEL = layout(
    time_min="f8",  # leaving at any time up to span_min later brings kwh_per_min more
    kwh="f8",
    kwh_per_min="f8",
    span_min="f8",
    detour_kwh="f8",
    stops="i8",
    site="i8",
    trail="i8",  # its last charging stop in `trails`, or NONE
)
TRAIL = layout(leg="i4", site="i4", before="i8")
PLANNING = layout(
    budget_kwh="f8",  # only a smaller detour is of interest
    truck_type="i8",
    legs="i8",
    leg="i8",
    labels=("i8", 2),  # how many in each row of `State.labels`
    trails="i8",
    best_trail="i8",
    is_solved="?",
)
ARC = layout(key="i8", detour_km="f8", count="i2", chargers=("i2", SHORTLIST))
MEMO = layout(key="u8", detour_kwh="f8", is_exact="?")  # if not exact, a lower bound


class State(NamedTuple):
    """Everything that kernels change."""

    nodes: Records
    routes: Records
    fleets: Records  # [truck type]
    scores: Records  # [NOW, BEFORE or BEST]
    missing: Indices  # [NOW, BEFORE or BEST, level]: orders in no route
    prices: Records  # [route]
    counts: Record  # how much of each list is in use
    pending: Indices  # orders that this iteration has to place
    absent: Indices  # orders in no route at the last commit
    absent_at: Indices  # [site]: its place in `absent`, or NONE
    best_next: Indices  # [node]: `next` in the best plan
    # The journal, for undoing an iteration.
    saved_nodes: Records
    saved_node_ids: Indices
    saved_routes: Records
    saved_route_ids: Indices
    # Choosing an insertion.
    choice: Record
    candidates: Records
    # Placing chargers.
    planning: Record
    legs: Records
    labels: Records  # [leg % 2, i]: labels that have yet to drive that leg
    trails: Records
    shortlists: Records  # a cache by leg
    memos: Records  # a cache by route


def new_state(problem: Problem, seed: np.random.SeedSequence) -> State:
    """A state for `loading.load` to fill."""
    sites, types = len(problem.sites), len(problem.trucks)
    routes = np.zeros(problem.trucks["end_route"][-1], ROUTE)
    for truck_type, truck in enumerate(problem.trucks):
        routes["truck_type"][truck["first_route"] : truck["end_route"]] = truck_type
    nodes = aligned_zeros(sites + len(routes), NODE)
    nodes["site"][:sites] = np.arange(sites)
    cache_bits = 0 if not len(problem.chargers) else 12 if problem.rules["is_small"] else 19
    return State(
        nodes=nodes,
        routes=routes,
        fleets=np.zeros(types, FLEET),
        scores=np.zeros(3, SCORE),
        missing=np.zeros((3, problem.rules["levels"]), np.int32),
        prices=np.full(len(routes), np.inf, PRICES),
        counts=record(COUNTS, max_trucks=len(routes), random=seed.generate_state(1, np.uint64)[0]),
        pending=np.zeros(2 * sites, np.int32),
        absent=np.zeros(sites, np.int32),
        absent_at=np.zeros(sites, np.int32),
        best_next=np.zeros(len(nodes), np.int32),
        saved_nodes=aligned_zeros(len(nodes), NODE),
        saved_node_ids=np.zeros(len(nodes), np.int32),
        saved_routes=np.zeros_like(routes),
        saved_route_ids=np.zeros(len(routes), np.int32),
        choice=record(CHOICE),
        candidates=np.zeros(len(nodes), CANDIDATE),
        planning=record(PLANNING),
        legs=np.zeros(sites + 1, LEG),
        labels=np.zeros((2, 2048), LABEL),
        trails=np.zeros(1 << 16, TRAIL),
        shortlists=np.zeros(1 << max(0, cache_bits - 3), ARC),
        memos=np.zeros(1 << cache_bits, MEMO),
    )


def to_links(problem: Problem, tours: Iterable[Tour]) -> Indices:
    """Each node's successor when these tours fill the first routes of their types."""
    sites = len(problem.sites)
    links = np.arange(sites + problem.trucks["end_route"][-1], dtype=np.int32)
    links[:sites] = NONE
    free = problem.trucks["first_route"].tolist()
    for truck_type, orders in tours:
        depot = sites + free[truck_type]
        free[truck_type] += 1
        links[[depot, *orders]] = [*orders, depot]
    return links


def to_tours(problem: Problem, links: Indices) -> list[Tour]:
    """The used routes among these links, in order."""
    sites, following = len(problem.sites), links.tolist()
    return [
        (truck_type, tuple(_ring(following, depot)))
        for truck_type, truck in enumerate(problem.trucks)
        for depot in range(sites + truck["first_route"], sites + truck["end_route"])
        if following[depot] != depot
    ]


def _ring(following: Sequence[int], depot: int) -> Iterable[int]:
    node = following[depot]
    while node != depot:
        yield node
        node = following[node]
