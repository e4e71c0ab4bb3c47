"""Time and size of the report of a synthetic 1,000-order day.

    python benchmarks/report_size.py [--orders N] [--out DIR]

Exits with 1 if a report takes 3 s or more to write, or reaches 10 MB.
"""

import argparse
import sys
import tempfile
import time
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from bet_routing.model import Day, Itinerary, Kind, Plan, Site, Visit, evaluate
from matrix_builder.estimate import estimate_matrices

MOST_SECONDS = 3.0
MOST_MB = 10.0
ORDERS_A_TRUCK = 5
POINTS_A_ROAD = 500

Roads = dict[tuple[int, int], list[tuple[float, float]]]


def synthetic_day(orders: int) -> Day:
    """Orders scattered around a depot, each with a name and an address."""
    rng = np.random.default_rng(0)
    lat, lon = 34 + rng.normal(0, 0.15, orders + 1), -117.5 + rng.normal(0, 0.25, orders + 1)
    lat[0], lon[0] = 34, -117.5
    sites = [Site("depot", Kind.DEPOT, earliest_min=0, latest_min=480, lat=lat[0], lon=lon[0])]
    sites += [
        Site(
            f"order-{i}",
            Kind.DELIVERY if i % 3 else Kind.PICKUP,
            weight_kg=float(rng.integers(200, 3000)),
            service_min=float(rng.integers(10, 30)),
            earliest_min=float(rng.choice([0, 60, 120])),
            latest_min=450,
            lat=lat[i],
            lon=lon[i],
            name=f"Customer {i}",
            address=f"{i} Example Avenue, Sample Town",
        )
        for i in range(1, orders + 1)
    ]
    distance_m, duration_s = estimate_matrices(lat, lon)
    return Day(sites=tuple(sites), distance_m=distance_m, duration_s=duration_s, name="synthetic")


def sector_plan(day: Day) -> Plan:
    """Many short routes, as it is trucks that make a report large."""
    offsets = np.array([(site.lat, site.lon) for site in day.sites], dtype=float)
    bearings = np.arctan2(*(offsets - offsets[0]).T)
    orders = sorted(day.orders, key=lambda order: bearings[order])
    itineraries = []
    for first in range(0, len(orders), ORDERS_A_TRUCK):
        sector = orders[first : first + ORDERS_A_TRUCK]
        sector.sort(key=lambda order: day.sites[order].kind is Kind.PICKUP)
        itineraries.append(Itinerary(0, tuple(map(Visit, sector))))
    return evaluate(day, itineraries)


def winding_roads(day: Day, plan: Plan) -> Roads:
    """A made-up shape for every leg, as detailed as a routing service's."""
    lat_lon = np.array([(site.lat, site.lon) for site in day.sites], dtype=float)
    along = np.linspace(0, 1, POINTS_A_ROAD)[:, None]
    bends = 0.002 * np.sin(np.pi * along * [7, 11])
    roads = {}
    for route in plan.routes:
        for a, b in pairwise(stop.site for stop in route.stops):
            points = lat_lon[a] + along * (lat_lon[b] - lat_lon[a]) + bends
            roads[a, b] = [(lat, lon) for lat, lon in points.tolist()]
    return roads


def without_coordinates(day: Day) -> Day:
    """The schematic's slowest case: no coordinates, and a road missing from every site."""
    distance_m = day.distance_m.copy()
    np.fill_diagonal(distance_m[1:, :0:-1], np.inf)
    sites = tuple(replace(site, lat=None, lon=None) for site in day.sites)
    return replace(day, sites=sites, distance_m=distance_m)


def measure(path: Path, day: Day, plan: Plan, roads: Roads | None) -> bool:
    """Write a report, print its cost, and say whether that is within the limits."""
    started_s = time.perf_counter()
    from bet_routing.report.page import (
        report_html,
    )  # the first report pays for this, as a user does

    path.write_text(report_html(day, plan, shapes=roads), encoding="utf-8")
    seconds, size_mb = time.perf_counter() - started_s, path.stat().st_size / 1e6
    print(f"{path.stem:<10} {seconds:5.2f} s {size_mb:5.2f} MB")
    return seconds < MOST_SECONDS and size_mb < MOST_MB


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=1000)
    parser.add_argument("--out", type=Path, help="keep the reports in this folder")
    arguments = parser.parse_args()
    day = synthetic_day(arguments.orders)
    plan = sector_plan(day)
    print(f"{len(day.orders):,} orders on {plan.trucks} trucks")
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.out or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        within = [
            measure(folder / "straight.html", day, plan, None),
            measure(folder / "roads.html", day, plan, winding_roads(day, plan)),
            measure(folder / "schematic.html", without_coordinates(day), plan, None),
        ]
    return 0 if all(within) else 1


if __name__ == "__main__":
    sys.exit(main())
