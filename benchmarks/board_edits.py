"""How long the board takes to answer an edit of a synthetic day.

    python -m benchmarks.board_edits [--orders N ...] [--edits N]

Each edit takes a random order to a random truck, and is timed from the request to the last byte of
the answer, with the saving of plan.json. Times are milliseconds. Exits with 1 if an edit takes over
300 ms at up to 250 orders, or over 1 s at more. On a busy machine, the server's CPU time says more.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path
from random import Random
from statistics import median
from subprocess import DEVNULL, PIPE, Popen

import psutil
import requests

import bet_routing
from instances.generator import write_day

# The lines that each case adds to fleet.toml, its battery in kWh, and the orders for each truck.
CASES = {
    "plain": ("", 300, None),
    "charging, breaks": ('\n[drivers]\nrules = "eu"\n', 150, None),
    "too few trucks": ("", 300, 18),
}


def planned_day(folder: Path, orders: int, case: str) -> bet_routing.Plan:
    """Write a day and a plan for it, as `solve` would."""
    more, battery_kwh, orders_a_truck = CASES[case]
    trucks = orders // orders_a_truck if orders_a_truck else None
    write_day(folder, orders, seed=1, battery_kwh=battery_kwh, trucks=trucks)
    with (folder / "fleet.toml").open("a") as fleet:
        fleet.write(more)
    day = bet_routing.read_day(folder)
    result = bet_routing.solve(day, time_limit_s=orders / 100)
    bet_routing.save(day, result, folder / "out")
    return result.plan


def edit_times_ms(board: psutil.Process, address: str, edits: int) -> list[tuple[float, float]]:
    """Each edit's time by the clock and on the processor. It is undone before the next.

    Half of the edits name a place, and half ask for the best.
    """
    rng, session, times_ms = Random(0), requests.Session(), list[tuple[float, float]]()
    session.trust_env = False  # no proxy
    state = session.get(f"{address}state").json()
    for turn in range(edits):
        order = state["ids"][int(rng.choice(list(state["orders"])))]
        move = {
            "order": order,
            "truck": rng.choice(state["trucks"]),
            "position": (0, None)[turn % 2],
        }
        started_s, used_s = time.perf_counter(), sum(board.cpu_times()[:2])
        answer = session.post(f"{address}move", json=move, headers={"X-Stamp": state["stamp"]})
        clock_s, cpu_s = time.perf_counter() - started_s, sum(board.cpu_times()[:2]) - used_s
        times_ms.append((1000 * clock_s, 1000 * cpu_s))
        answer.raise_for_status()
        seen = {"X-Stamp": answer.json()["stamp"]}
        state = session.post(f"{address}undo", json={}, headers=seen).json()
    return times_ms


def measure(orders: int, case: str, edits: int) -> bool:
    """Print a row of the table, and say whether it is within the limit."""
    with tempfile.TemporaryDirectory() as scratch:
        plan = planned_day(Path(scratch), orders, case)
        command = [sys.executable, "-m", "bet_routing", "board", scratch, "--no-browser"]
        with Popen(command, stdout=PIPE, stderr=DEVNULL, text=True) as board:
            try:
                assert board.stdout
                address = board.stdout.readline().strip()
                times_ms = edit_times_ms(psutil.Process(board.pid), address, edits)
            finally:
                board.terminate()
    clock_ms, cpu_ms = zip(*times_ms, strict=True)
    counts = (orders, plan.trucks, plan.charging_stops, len(plan.unserved))
    times = (median(clock_ms), max(clock_ms), median(cpu_ms), max(cpu_ms))
    cells = (f"{x:,.0f}" for x in (*counts, *times))
    print(f"| {case} | {' | '.join(cells)} |", flush=True)
    return bool(max(clock_ms) <= (300 if orders <= 250 else 1000))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, nargs="+", default=[250, 1000])
    parser.add_argument("--edits", type=int, default=40)
    arguments = parser.parse_args()
    print(
        "| Day | Orders | Trucks | Charges | Unserved | Median | Worst | CPU median | CPU worst |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    within = [measure(n, case, arguments.edits) for n in arguments.orders for case in CASES]
    return 0 if all(within) else 1


if __name__ == "__main__":
    sys.exit(main())
