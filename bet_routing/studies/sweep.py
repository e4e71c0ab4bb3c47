"""One day at several battery sizes (the paper's Section 5.5).

Each size is solved by itself. Then plans pass between neighbouring sizes, through the evaluator,
so that the curve shows the battery's effect and not the luck of a search.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from bet_routing.model import (
    Day,
    InputError,
    Itinerary,
    Plan,
    Result,
    Visit,
    evaluate,
    is_drivable,
    rank,
)
from bet_routing.model.evaluation.routes import route_of, without_needless_stops
from bet_routing.model.scheduling.placement import place_chargers
from bet_routing.studies.compare import compare
from bet_routing.studies.job import Budget
from bet_routing.studies.rows import Row, run_row
from bet_routing.studies.runner import Runner
from bet_routing.studies.sample import beats


@dataclass(frozen=True)
class Size:
    """The best plan known for one battery size."""

    battery_kwh: float
    day: Day
    result: Result  # of the run that found the routes, with its plan driven on this day
    found_at_kwh: float  # the battery size of that run

    @property
    def plan(self) -> Plan:
        """The plan for this size."""
        return self.result.plan

    def row(self) -> Row:
        """Its row of sweep.csv."""
        run = run_row(self.day, self.result)
        return {"battery_kwh": self.battery_kwh, **run, "found_at_kwh": self.found_at_kwh}

    def beats(self, other: "Size") -> bool:
        """Whether its plan is better by enough to show in a table."""
        return beats(self.day, self.plan, other.plan)


def sweep(
    runner: Runner,
    day: Day,
    batteries_kwh: Sequence[float],
    solver: str,
    seeds: Sequence[int],
    budget: Budget,
    settings: Mapping[str, object] | None = None,
) -> list[Size]:
    """The sizes in rising order, less any whose every run failed."""
    days = {kwh: day.with_battery(kwh) for kwh in sorted(batteries_kwh)}
    comparisons = compare(runner, list(days.values()), [solver], seeds, budget, settings)
    if refusals := dict.fromkeys(why for c in comparisons for why in c.refusals.values()):
        raise InputError(refusals)
    return share_plans(
        [
            Size(kwh, comparison.day, comparison.overall.best, kwh)
            for kwh, comparison in zip(days, comparisons, strict=True)
            if comparison.samples
        ]
    )


def share_plans(sizes: Sequence[Size]) -> list[Size]:
    """Offer each plan to the next size down, and then each to the next size up."""
    shared = list(sizes)
    steps = list(pairwise(range(len(shared))))
    for source, target in [*((high, low) for low, high in reversed(steps)), *steps]:
        if offered := _carried(shared[source], shared[target]):
            shared[target] = min(shared[target], offered, key=_merit)
    return shared


def enough(sizes: Sequence[Size]) -> Size:
    """The smallest size past which nothing improves."""
    return next(
        size for i, size in enumerate(sizes) if not any(big.beats(size) for big in sizes[i + 1 :])
    )


def _merit(size: Size) -> tuple[float, ...]:
    *first, energy_kwh = rank(size.day, size.plan)
    return *first, round(energy_kwh, 7), size.plan.charging_stops


def _carried(source: Size, target: Size) -> Size | None:
    """The source's routes with the target's battery, if it can drive them all."""
    itineraries = []
    for itinerary in source.plan.itineraries:
        if (refitted := _refitted(target.day, itinerary)) is None:
            return None
        itineraries.append(refitted)
    plan = evaluate(target.day, itineraries)
    # A proof or bound for one battery says nothing of another.
    result = replace(source.result, plan=plan, lower_bound_kwh=None, proved_optimal=False)
    return replace(target, result=result, found_at_kwh=source.found_at_kwh)


def _refitted(day: Day, itinerary: Itinerary) -> Itinerary | None:
    """The same orders in the same sequence, charged in the cheapest way that works.

    Amounts are found anew, as the reserve, the cap and the curve all move with the battery.
    A needless stop stays only where the road through it is shorter.
    """
    same_stops = replace(
        itinerary, visits=tuple(Visit(v.site, v.charger) for v in itinerary.visits)
    )
    placed = place_chargers(day, itinerary.truck_type, itinerary.orders).itinerary
    ways = [without_needless_stops(day, way) for way in (same_stops, placed) if way]
    drivable = [
        replace(way, truck=itinerary.truck) for way in (*ways, same_stops) if is_drivable(day, way)
    ]
    return min(drivable, key=lambda way: round(route_of(day, way).energy_kwh, 9), default=None)
