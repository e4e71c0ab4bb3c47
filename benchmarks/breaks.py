"""What planning the breaks with the routes saves, against adding them to a finished plan.

python -m benchmarks.breaks [SECONDS]
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from statistics import mean

from benchmarks.days import every_rule_day
from benchmarks.sets import DATA
from bet_routing import Day, Drivers, Plan, check, read_day, solve
from bet_routing.model.evaluation.routes import left_open

_SEEDS = 3
_KEPT_BACK_MIN = 45


def plans(day: Day, seconds: float, seed: int) -> Iterator[tuple[str, int, Plan]]:
    """Each way to plan, how many routes broke a rule once they had breaks, and the valid plan."""
    yield "Planned together", 0, solve(day, time_limit_s=seconds, seed=seed, workers=1).plan
    for name, kept_min in (("Added", 0), ("Added, with time kept back", _KEPT_BACK_MIN)):
        trucks = tuple(replace(t, max_duty_min=t.max_duty_min - kept_min) for t in day.trucks)
        unaware = replace(day, drivers=Drivers(), trucks=trucks)
        found = solve(unaware, time_limit_s=seconds, seed=seed, workers=1).plan
        added = check(day, map(left_open, found.itineraries))
        # Orders that no longer fit go to their cheapest other place, with no further search.
        mended = solve(day, start_from=added, iterations=0, workers=1).plan
        yield name, len({violation.truck for violation in added.violations}), mended


def main() -> None:
    """Print a line for each day and way, with means over the seeds."""
    seconds = float(sys.argv[1]) if sys.argv[1:] else 15.0
    days = {"busy-roads-120": read_day(DATA / "busy-roads-120"), "synthetic": every_rule_day(120)}
    print("| Day | Breaks | Routes that broke a rule | Unserved | Trucks | Cost |")
    print("|---|---|--:|--:|--:|--:|")
    for name, day in days.items():
        for runs in zip(*(list(plans(day, seconds, seed)) for seed in range(_SEEDS)), strict=True):
            rows = [(broken, len(p.unserved), p.trucks, p.cost or 0.0) for _, broken, p in runs]
            figures = " | ".join(f"{mean(column):,.1f}" for column in zip(*rows, strict=True))
            print(f"| {name} | {runs[0][0]} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
