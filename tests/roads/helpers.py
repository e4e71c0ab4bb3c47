"""Synthetic places and day folders, and the `matrix` command run in process."""

import csv
import random

import numpy as np
from click.testing import CliRunner

from bet_routing.cli import main
from bet_routing.model import Itinerary, Visit, evaluate
from matrix_builder.matrices import build_roads
from matrix_builder.ors.routing import OrsRouter
from matrix_builder.ors.server import chosen_server
from matrix_builder.router import Place
from tests.roads.fake_ors import road_m


def places(count, seed=0):
    """A longer list begins with every shorter one."""
    rng = random.Random(seed)
    return [
        Place(rng.uniform(49.35, 49.45), rng.uniform(8.6, 8.75)).rounded() for _ in range(count)
    ]


def expected(points, measure=road_m):
    return np.array([[measure(a, b) for b in points] for a in points])


def build(ors, points, **options):
    return build_roads(points, OrsRouter(chosen_server(ors.url)), **options)


def write_day(folder, points, ids=None):
    """Each point is a place, or an address. The first is the depot, on row 2."""
    folder.mkdir(exist_ok=True)
    ids = ids or ["depot", *(f"A{i}" for i in range(1, len(points)))]
    with (folder / "stops.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "type", "weight_kg", "service_min", "lat", "lon", "address"])
        for i, (id_, point) in enumerate(zip(ids, points, strict=True)):
            order = ["delivery" if i % 3 else "pickup", 1500, 10] if i else ["depot", "", ""]
            where = ["", "", point] if isinstance(point, str) else [*point, ""]
            writer.writerow([id_, *order, *where])
    return folder


def run(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


def matrix(folder, ors, *flags):
    return run("matrix", folder, "--ors-url", ors.url, *flags)


def plan_of(day, *routes):
    """A plan that calls at these sites, as the evaluator drives it."""
    return evaluate(day, [Itinerary(0, tuple(map(Visit, route))) for route in routes])
