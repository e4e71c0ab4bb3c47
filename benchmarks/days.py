"""Synthetic days that only the benchmarks use."""

import math
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import pandas as pd

from bet_routing import Conditions, Day, Drivers, Site, read_day
from instances.fleet_day import write_fleet_day


def write_shuffled_day(source: Path, folder: str, seed: int) -> Path:
    """A day like another: its orders keep their places and windows, and trade their loads."""
    path = Path(shutil.copytree(source, folder, copy_function=shutil.copyfile, dirs_exist_ok=True))
    path.chmod(0o700)
    stops, traded = pd.read_csv(source / "stops.csv"), ["type", "weight_kg"]
    is_order = stops["type"].isin(["delivery", "pickup"])
    stops.loc[is_order, traded] = (
        stops.loc[is_order, traded].sample(frac=1, random_state=seed).values
    )
    stops.to_csv(path / "stops.csv", index=False)
    return path


def every_rule_day(orders: int, seed: int = 0) -> Day:
    """The example of a real fleet, with a fleet for its size, and every rule of the road."""
    with tempfile.TemporaryDirectory() as folder:
        day = read_day(write_fleet_day(folder, orders, seed=seed))
    scale = math.ceil(orders / 60)
    return replace(
        day,
        sites=tuple(
            replace(s, plugs=math.ceil(scale / 4), elevation_m=_height_m(s)) for s in day.sites
        ),
        trucks=tuple(replace(t, count=scale * (t.count or 1), plates=()) for t in day.trucks),
        charging=replace(day.charging, top_up=True),
        drivers=Drivers(rules="eu", lunch_min=30, lunch_window=(270, 480)),
        conditions=Conditions(travel_time_factor=1.05, energy_factor=1.1, window_margin_min=5),
    )


def _height_m(site: Site) -> float:
    """Made-up rolling country."""
    return 400 + 300 * math.sin(9 * (site.lat or 0)) * math.cos(7 * (site.lon or 0))
