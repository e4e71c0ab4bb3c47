"""A synthetic day for a mixed fleet at two depots, with pallets, skills, trips and prices."""

from os import PathLike
from pathlib import Path
from random import Random
from typing import Any

from instances.generator import near, random_town, write_matrices
from instances.region import CHARGER_TOWNS, DEPOT, Town

_SECOND_DEPOT = Town("Ontario", 34.04, -117.60)
_FAR_TOWNS = ("Victorville", "Palm Springs", "Temecula")
_COLUMNS = (
    "id", "type", "name", "lat", "lon", "weight_kg", "pallets", "service_min", "window", "skills",
    "only_truck", "only_depot", "release", "charger_kw", "price_per_kwh",
)  # fmt: skip
_WINDOWS = ("", "", "", "07:00-12:00", "12:00-16:00", "07:00-10:00; 13:00-16:00")
_FLEET = """\
# A synthetic day: its orders, chargers, roads and prices are made up. The trucks' figures are
# plausible, but are not those of any one model.

[[trucks]]
name = "rigid"
count = 4
start = "riverside"
shift = "06:00-17:00"
max_duty_min = 600
battery_kwh = 280
reserve_soc = 0.15
payload_kg = 8000
curb_kg = 10000
kwh_per_km = 0.85
kwh_per_km_per_tonne = 0.03
capacity = {pallets = 16}
skills = ["tail lift"]
max_trips = 2
reload_min = 30
cost_per_day = 150
cost_per_km = 0.15
cost_per_hour = 32
plates = ["R-101", "R-102", "R-103", "R-104"]

[[trucks]]
name = "reefer"
count = 2
start = "ontario"
max_duty_min = 600
battery_kwh = 280
reserve_soc = 0.15
payload_kg = 7000
curb_kg = 11000
kwh_per_km = 0.9
kwh_per_km_per_tonne = 0.03
auxiliary_kw = 5
capacity = {pallets = 14}
skills = ["tail lift", "chilled"]
max_trips = 2
reload_min = 30
cost_per_day = 180
cost_per_km = 0.15
cost_per_hour = 32

[[trucks]]
name = "tractor"
count = 3
start = "ontario"
max_duty_min = 660
battery_kwh = 440
reserve_soc = 0.15
payload_kg = 20000
curb_kg = 16000
kwh_per_km = 1.1
kwh_per_km_per_tonne = 0.025
charge_curve = [{up_to_soc = 0.8, kw = 250}, {up_to_soc = 1.0, kw = 100}]
capacity = {pallets = 26}
max_trips = 2
reload_min = 45
cost_per_day = 260
cost_per_km = 0.2
cost_per_hour = 36

[rules]
objective = "cost"
deliveries_first = false
flexible_start = true
setup_min = 5

[charging]
max_stops = 2
max_soc = 0.9
price_per_kwh = 0.18
"""

Row = dict[str, Any]


def write_fleet_day(folder: str | PathLike[str], orders: int, *, seed: int = 0) -> Path:
    """Write the day into a folder, replacing its files. The fleet is sized for about 60 orders."""
    rng, path = Random(seed), Path(folder)
    rows = [_depot(DEPOT), _depot(_SECOND_DEPOT)]
    rows += [_order(rng, number) for number in range(1, orders + 1)]
    rows += [_charger(town, number) for number, town in enumerate(CHARGER_TOWNS, 1)]
    table = [_COLUMNS, *([str(row.get(column, "")) for column in _COLUMNS] for row in rows)]
    path.mkdir(parents=True, exist_ok=True)
    (path / "stops.csv").write_bytes("".join(",".join(row) + "\n" for row in table).encode())
    (path / "fleet.toml").write_bytes(_FLEET.encode())
    write_matrices(path, rng, {row["id"]: (row["lat"], row["lon"]) for row in rows})
    return path


def _depot(town: Town) -> Row:
    place = {"name": f"{town.name} depot", "lat": town.lat, "lon": town.lon}
    terms = {"window": "06:00-19:00", "charger_kw": 150}
    return {"id": town.name.lower(), "type": "depot", **place, **terms}


def _charger(town: Town, number: int) -> Row:
    place = {"name": f"{town.name} charger", "lat": town.lat, "lon": town.lon}
    terms = {"service_min": 5, "charger_kw": 350, "price_per_kwh": 0.48}
    return {"id": f"C{number}", "type": "charger", **place, **terms}


def _order(rng: Random, number: int) -> Row:
    town, size, need, delivers = random_town(rng), rng.random(), rng.random(), rng.random() < 0.75
    (lat, lon), pallets = near(rng, town), 1 + int(8 * size * size)
    row: Row = {
        "id": f"{'D' if delivers else 'P'}{number}",
        "type": "delivery" if delivers else "pickup",
        "name": town.name,
        "lat": lat,
        "lon": lon,
        "weight_kg": 10 * int(pallets * (20 + 45 * rng.random())),
        "pallets": pallets,
        "service_min": 8 + 2 * pallets,
        "window": _WINDOWS[int(len(_WINDOWS) * rng.random())],
    }
    if town.name in _FAR_TOWNS:  # a long way out, a further demand might leave no way to serve it
        return row
    if need < 0.15:
        row["skills"] = "chilled"
    elif need < 0.4:
        row["skills"] = "tail lift"
    elif need < 0.47:
        row["only_truck"] = "rigid; reefer"
    elif need < 0.6:
        row["only_depot"] = "riverside"
    elif need < 0.75 and delivers and not row["window"]:
        row["release"] = "10:30"
    return row
