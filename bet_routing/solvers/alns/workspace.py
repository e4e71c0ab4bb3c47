"""What the compiled operators need beside a State."""

from typing import NamedTuple

import numpy as np

from bet_routing.solvers.alns.settings import Settings
from bet_routing.solvers.kernels.problem import NO_ROAD, Problem
from bet_routing.solvers.kernels.runtime.records import Floats, Record, Records


class Parameters(Record):
    """The settings that the compiled operators read."""

    removed: int  # n = ⌊εN⌋
    regret_k: int
    # Shaw's φ, each over the range of its term.
    per_km: float
    per_min: float
    per_kg: float


class Options(Record):
    """An order's cheapest route, and its cost there and in its k-th cheapest route."""

    route: int
    best_kwh: float
    kth_kwh: float


class Workspace(NamedTuple):
    """The operators' parameters and scratch space."""

    parameters: Parameters
    costs_kwh: Floats  # [place in pending, route]: its cheapest insertion there
    options: Records[Options]  # [place in pending]
    cheapest_kwh: Floats  # [k]


def new_workspace(problem: Problem, settings: Settings) -> Workspace:
    """The workspace for one run."""
    orders, sites = problem.orders, problem.sites
    rows = (problem.km[order, orders] for order in orders)
    longest_km = max(row.max(initial=0.0, where=row < NO_ROAD) for row in rows)
    shift_min = sites[0]["latest_min"] - sites[0]["earliest_min"]
    ranges = (longest_km, shift_min, np.ptp(sites["weight_kg"][orders]))
    per_km, per_min, per_kg = (
        weight / span if span else 0.0
        for weight, span in zip(settings.shaw_weights, ranges, strict=True)
    )
    # With fewer than three, a tiny day could never trade orders between routes.
    removed = max(min(3, len(orders)), int(settings.removal_share * len(orders)))
    return Workspace(
        parameters=Parameters.new(
            removed=removed,
            regret_k=settings.regret_k,
            per_km=per_km,
            per_min=per_min,
            per_kg=per_kg,
        ),
        costs_kwh=np.zeros((len(orders), problem.trucks["end_route"][-1])),
        options=Options.zeros(len(orders)),
        cheapest_kwh=np.zeros(settings.regret_k),
    )
