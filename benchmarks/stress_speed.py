"""The time of `--stress`, with its default settings, on a synthetic 1,000-order day.

    python -m benchmarks.stress_speed

Exits with 1 if it takes 2 s or more.
"""

import sys
import time
from dataclasses import replace

from benchmarks.report_size import sector_plan, synthetic_day
from bet_routing import Day, Drivers, stress

MOST_SECONDS = 2.0


def measure(name: str, day: Day) -> bool:
    """Print the time of one stress test, and say whether it is within the limit."""
    plan = sector_plan(day)
    started_s, busy_s = time.perf_counter(), time.process_time()
    replays = stress(day, plan).settings.replays
    seconds, breaks = time.perf_counter() - started_s, sum(len(r.breaks) for r in plan.routes)
    took = f"{seconds:.2f} s, of which {time.process_time() - busy_s:.2f} s on the processor"
    print(f"{name}: {plan.trucks} trucks, {breaks} breaks, {replays:,} replays, {took}")
    return seconds < MOST_SECONDS


def main() -> int:
    day = synthetic_day(1000)
    long_shift = replace(day.sites[0], latest_min=780)
    slow = replace(
        day,
        sites=(long_shift, *day.sites[1:]),
        duration_s=2 * day.duration_s,
        drivers=Drivers(rules="eu"),
    )
    within = [measure("No breaks", day), measure("Slow roads and the EU's rules", slow)]
    return 0 if all(within) else 1


if __name__ == "__main__":
    sys.exit(main())
