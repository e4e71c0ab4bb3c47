"""The benchmark sets, their budgets and their best known results."""

import csv
import os
import re
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from bet_routing import Day, read_day
from instances.generator import write_day

DATA = Path(os.environ.get("BET_ROUTING_DATA", Path(__file__).resolve().parents[2] / "shared/data"))


class Case(NamedTuple):
    """One instance."""

    name: str
    path: Path | None = None  # None: a synthetic day, another for each seed
    orders: int = 0
    best_cost: float | None = None
    best_trucks: int | None = None

    def day(self, seed: int) -> Day:
        """Read or generate it."""
        if self.path:
            return read_day(self.path)
        with tempfile.TemporaryDirectory() as folder:
            return read_day(write_day(folder, self.orders, seed=1000 + seed))


class Set(NamedTuple):
    """Instances that share a budget."""

    cases: Callable[[], list[Case]]
    seconds: float
    cores: int = 1


def _listed(folder: str, suffix: str, ending: str = "") -> list[Case]:
    with (DATA / folder / "best_known.csv").open(newline="") as file:
        return [
            Case(
                name,
                DATA / folder / f"{name}{suffix}",
                0,
                float(row["best_known"]),
                int(row["trucks"]),
            )
            for row in csv.DictReader(file)
            if (name := row["instance"]).endswith(ending)
        ]


def _with_solutions(folder: str) -> list[Case]:
    cases = []
    for path in sorted((DATA / folder).glob("*.vrp")):
        (stated,) = re.findall(r"^Cost:?\s*(\S+)", path.with_suffix(".sol").read_text(), re.M)
        cases.append(
            Case(path.stem, path, best_cost=float(stated) / read_day(path).sol_cost_factor)
        )
    return cases


SETS = {
    "vrpb-gj": Set(lambda: _listed("vrpb-gj", ".vrpb"), 10, 2),
    "vrpbtw": Set(lambda: _listed("vrpbtw", ".vrpbtw"), 10, 2),
    "vrpb-x": Set(lambda: _with_solutions("vrpb-x"), 30),
    "evrptw": Set(lambda: _listed("evrptw", ".txt", "_21"), 60, 2),
    "regional-250": Set(lambda: [Case("regional-250", DATA / "regional-250", 0, 2658.43)], 30, 2),
    "synthetic-250": Set(lambda: [Case("synthetic-250", orders=250)], 20),
    "synthetic-1000": Set(lambda: [Case("synthetic-1000", orders=1000)], 60),
    **{
        name: Set(partial(_with_solutions, name), 20)
        for name in ("trips", "depots", "skills", "mixed-fleet")
    },
    "busy-plain-200": Set(lambda: [Case("busy-plain-200", DATA / "busy-plain-200")], 30),
}
