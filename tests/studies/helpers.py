"""Stand-ins and small synthetic days for the tests of studies."""

import csv
import random
import subprocess
import sys
import time
from pathlib import Path

from click.testing import CliRunner

from bet_routing.cli import main
from bet_routing.model import Result, evaluate
from bet_routing.studies.job import Failure, perform
from bet_routing.studies.record import record_text
from tests.days import itinerary

COLUMNS = [
    "day",
    "solver",
    "seed",
    "energy_kwh",
    "distance_km",
    "driving_min",
    "trucks",
    "unserved",
    "seconds",
]


class InlinePool:
    """Answers in this process, by a real solver or by `answer(job)`."""

    def __init__(self, answer=perform):
        self.answer, self.jobs = answer, []

    def answers(self, jobs):
        for job in jobs:
            self.jobs.append(job)
            yield job, self.answer(job)

    def close(self):
        pass


def scripted(routes_for):
    """A pool whose plans are `routes_for(job)`: route texts, or a Failure."""

    def answer(job):
        routes = routes_for(job)
        if isinstance(routes, Failure):
            return routes
        plan = evaluate(job.day, [itinerary(job.day, text) for text in routes])
        return record_text(
            Result(plan=plan, solver=job.solver, seed=job.seed, settings=job.settings)
        )

    return InlinePool(answer)


def write_day(folder, orders=14, seed=0, fleet=""):
    """A day folder with deliveries and pickups on a plane, at 60 km/h."""
    rng = random.Random(seed)
    places = [0j, *(complex(rng.uniform(-30, 30), rng.uniform(-30, 30)) for _ in range(orders))]
    stops = ["id,type,weight_kg,service_min", "depot,depot,0,0"] + [
        f"o{i},{'delivery' if i % 3 else 'pickup'},{rng.randint(500, 6000)},10"
        for i in range(orders)
    ]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "stops.csv").write_text("\n".join(stops))
    for name, per_km in (("distances.csv", 1000), ("durations.csv", 60)):
        rows = (",".join(str(round(abs(a - b) * per_km)) for b in places) for a in places)
        (folder / name).write_text("\n".join(rows))
    if fleet:
        (folder / "fleet.toml").write_text(fleet)
    return folder


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def start(*arguments):
    """The command as a process that leads its own group, as under a shell."""
    command = [sys.executable, "-m", "bet_routing", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, **pipes, text=True, start_new_session=True)


def read_rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def untimed_rows(path):
    return [{k: v for k, v in row.items() if "seconds" not in k} for row in read_rows(path)]


def saved_runs(out):
    return sorted((out / "runs").glob("*.json"))


def wait_for(condition):
    """The limit only keeps a broken test from hanging; it allows for a first compile."""
    deadline = time.monotonic() + 300
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return found
