"""Whole-process time and memory on large synthetic days, and what a second worker adds.

python -m benchmarks.scale
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bet_routing import read_day, solve
from instances.generator import write_day


def whole_process(day: Path, seconds: float) -> str:
    """A table line for one `solve` command, from reading the day to writing the report."""
    out = day / "out"
    command = [sys.executable, "-m", "bet_routing", "solve", day, "--out", out, "--time-limit"]
    quiet, started_s = subprocess.DEVNULL, time.perf_counter()
    process = subprocess.Popen([*map(str, command), str(seconds)], stdout=quiet, stderr=quiet)
    _, _, usage = os.wait4(process.pid, 0)
    took_s, plan = time.perf_counter() - started_s, json.loads((out / "plan.json").read_text())
    figures = (
        f"{seconds:g} s",
        f"{plan['seconds']:.2f} s",
        f"{took_s:.1f} s",
        f"{usage.ru_maxrss / 1024:,.0f} MB",
        f"{len(plan['unserved'])}",
        f"{plan['totals']['energy_kwh']:,.0f}",
    )
    return f"| {day.name} | {' | '.join(figures)} |"


def main() -> None:
    """Print the table, then the ratio of iterations."""
    with tempfile.TemporaryDirectory() as folder:
        days = {orders: write_day(Path(folder) / str(orders), orders) for orders in (1000, 5000)}
        day = read_day(days[1000])
        one, two = (solve(day, time_limit_s=5, workers=workers).iterations for workers in (1, 2))
        print("| Orders | Limit | Solving | Whole process | Peak memory | Unserved | kWh |")
        print("|--:|--:|--:|--:|--:|--:|--:|")
        print(whole_process(days[1000], 0.5), whole_process(days[5000], 15), sep="\n")
    print(f"\nOn 1,000 orders, two workers make {two / one:.2f} times the iterations of one.")


if __name__ == "__main__":
    main()
