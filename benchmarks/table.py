"""Benchmark runs as a Markdown table."""

from collections import defaultdict
from statistics import mean
from typing import NamedTuple


class Row(NamedTuple):
    """One run, as the evaluator priced it."""

    set: str
    instance: str
    solver: str
    seed: int
    seconds: float
    cores: int
    cost: float
    trucks: int
    is_sound: bool  # every order served, and no rule broken
    best_cost: float | None
    best_trucks: int | None


def table(rows: list[Row]) -> str:
    """A line for each set and solver. Figures are means over the sound plans."""
    # Where no best is known, the yardstick is PyVRP's plan for the same day, or else the hybrid's.
    yardsticks = {
        (row.instance, row.seed): row.cost
        for solver in ("hybrid", "pyvrp")
        for row in rows
        if row.solver == solver and row.is_sound
    }
    groups = defaultdict(list)
    for row in rows:
        best_cost = row.best_cost or yardsticks.get((row.instance, row.seed))
        groups[row.set, row.solver].append(row._replace(best_cost=best_cost))
    lines = ["| Set | Budget | Solver | Sound plans | Gap | Trucks |", "|---|---|---|--:|--:|--:|"]
    for (name, solver), runs in groups.items():
        budget = f"{runs[0].seconds:g} s, {runs[0].cores} core{'s' * (runs[0].cores > 1)}"
        sound = [run for run in runs if run.is_sound]
        gaps = [100 * (run.cost / run.best_cost - 1) for run in sound if run.best_cost]
        gap = f"{round(mean(gaps), 2) + 0:.2f}%" if gaps else ""
        seeds = len({run.seed for run in runs})
        trucks = f"{sum(run.trucks for run in runs) / seeds:.1f}" if sound == runs else ""
        lines.append(
            f"| {name} | {budget} | {solver} | {len(sound)} of {len(runs)} | {gap} | {trucks} |"
        )
    return "\n".join(lines)
