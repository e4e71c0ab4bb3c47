"""Time and memory on synthetic days with every rule: the first plan by size, and a whole run.

    python -m benchmarks.every_rule

Each run has a process of its own, so that its peak memory is its own. Linux only.
"""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import mean
from typing import Any, NamedTuple

from benchmarks.days import every_rule_day
from bet_routing import check, solve

_SEEDS = range(3)
_FIRST_PLAN = {"iterations": 0, "workers": 1}
_WHOLE_RUN = {"time_limit_s": 60, "workers": 2}


class Figures(NamedTuple):
    """One run."""

    seconds: float
    added_mb: float  # to the peak of the process, by solving
    peak_mb: float
    unserved: int
    violations: int


def _peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure(orders: int, seed: int, budget: dict[str, Any]) -> Figures:
    """Solve a day, after a small one has loaded the kernels."""
    solve(every_rule_day(30), iterations=0, workers=1)
    day = every_rule_day(orders, seed)
    before_mb, started_s = _peak_mb(), time.perf_counter()
    found = solve(day, seed=seed, **budget).plan
    seconds, peak_mb, plan = time.perf_counter() - started_s, _peak_mb(), check(day, found)
    return Figures(seconds, peak_mb - before_mb, peak_mb, len(plan.unserved), len(plan.violations))


def main() -> None:
    """Print the means over the seeds."""
    print("| Orders | Run | Seconds | MB added | Peak MB | Unserved | Violations |")
    print("|--:|---|--:|--:|--:|--:|--:|")
    rows = [(orders, "first plan", _FIRST_PLAN) for orders in (100, 300, 1000)]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for orders, name, budget in (*rows, (1000, "60 s, two cores", _WHOLE_RUN)):
            runs = [pool.submit(measure, orders, seed, budget).result() for seed in _SEEDS]
            means = " | ".join(f"{mean(column):,.2f}" for column in zip(*runs, strict=True))
            print(f"| {orders} | {name} | {means} |", flush=True)


if __name__ == "__main__":
    main()
