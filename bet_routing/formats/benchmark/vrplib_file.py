"""VRPLIB instances with backhauls, in LKH-3's dialect and in PyVRP's."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from bet_routing.formats.benchmark.plane import (
    UNIT_CONSUMPTION,
    benchmark_day,
    check_size,
    euclidean,
)
from bet_routing.formats.benchmark.vrplib_text import VrplibText, split_vrplib
from bet_routing.formats.faults import listed, quoted
from bet_routing.model import Day, Kind, Rules, Site, Truck
from bet_routing.model.problem.energy import Matrix

_TYPES = ("VRPB", "VRPBTW", "CVRP", "ACVRP", "VRPTW", "CVRPTW")
_SPECIFICATIONS = {
    "NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "CAPACITY", "SERVICE_TIME",
    "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE",
}  # fmt: skip
_SECTIONS = {
    "NODE_COORD", "EDGE_WEIGHT", "DEMAND", "LINEHAUL", "BACKHAUL", "TIME_WINDOW", "SERVICE_TIME",
    "DEPOT", "DISPLAY_DATA",
}  # fmt: skip
_ROUNDINGS: dict[str, Callable[[Matrix], Matrix]] = {
    "EXACT_2D": lambda distance: distance,
    "EUC_2D": lambda distance: np.floor(distance + 0.5),
    "FLOOR_2D": np.floor,
    "CEIL_2D": np.ceil,
}
# Whether a format lists the lower triangle row by row, and whether it has the diagonal.
_TRIANGLES = {
    "LOWER_ROW": (True, False), "LOWER_DIAG_ROW": (True, True),
    "UPPER_ROW": (False, False), "UPPER_DIAG_ROW": (False, True),
}  # fmt: skip


def read_vrplib(text: str, path: Path) -> Day:
    """An instance, under the rules of the set that its type and dialect belong to."""
    parts = split_vrplib(text, path)
    _refuse_other_problems(parts)
    dimension, capacity = parts.number("DIMENSION", 1, whole=True), parts.number("CAPACITY", 1)
    if dimension is None or capacity is None:
        raise parts.error("both DIMENSION and CAPACITY must be given.")
    size, vehicles = int(dimension), parts.number("VEHICLES", 1, whole=True)
    check_size(size, path)
    depots = parts.nodes("DEPOT", size) or [0]
    if depots[1:]:
        raise parts.error(f"DEPOT_SECTION lists {len(depots)} depots, and a day has one.")
    order = [depots[0], *(node for node in range(size) if node != depots[0])]
    xy = parts.by_node("NODE_COORD", size, 2)
    sites = _sites(parts, size, depots[0], xy)
    distance = _distances(parts, size, xy)[np.ix_(order, order)]
    truck = Truck(
        count=None if vehicles is None else int(vehicles),
        battery_kwh=math.inf,
        payload_kg=capacity,
        consumption=UNIT_CONSUMPTION,
    )
    classic = "BACKHAUL" in parts.sections and "TIME_WINDOW" not in parts.sections
    rules = Rules(
        pickup_only_routes=not classic,
        use_all_trucks=classic and vehicles is not None and _lists_backhauls(parts, size),
    )
    return benchmark_day(path, [sites[node] for node in order], distance, truck, rules)


def _refuse_other_problems(parts: VrplibText) -> None:
    """A part that is not read may be a rule, and the plan would break it."""
    if parts.word("TYPE") not in ("", *_TYPES):
        raise parts.error(f"TYPE {quoted(parts.word('TYPE'))} is not one of {', '.join(_TYPES)}.")
    unknown = [key for key in parts.specifications if key not in _SPECIFICATIONS]
    unknown += [f"{name}_SECTION" for name in parts.sections if name not in _SECTIONS]
    if unknown:
        raise parts.error(f"{listed(unknown)} cannot be honoured. Remove what does not matter.")
    needed = {"BACKHAUL": "VRPB" in parts.word("TYPE"), "TIME_WINDOW": "TW" in parts.word("TYPE")}
    for name in needed:
        if needed[name] and name not in parts.sections:
            raise parts.error(f"{name}_SECTION is missing. The file may be cut short.")


def _lists_backhauls(parts: VrplibText, size: int) -> bool:
    """Whether BACKHAUL_SECTION is LKH-3's list of nodes, and not an amount for each node."""
    numbers = parts.stream("BACKHAUL")
    return bool(len(numbers) == 0 or numbers[-1] == -1 or (len(numbers) < size and numbers.all()))


def _sites(parts: VrplibText, size: int, depot: int, xy: Matrix | None) -> list[Site]:
    demand = parts.by_node("LINEHAUL" if "LINEHAUL" in parts.sections else "DEMAND", size, 1)
    if demand is None:
        raise parts.error("DEMAND_SECTION is missing.")
    amounts = None if _lists_backhauls(parts, size) else parts.by_node("BACKHAUL", size, 1)
    if amounts is None:
        pickups = set(parts.nodes("BACKHAUL", size))
    elif both := [node + 1 for node in range(size) if demand[node, 0] and amounts[node, 0]]:
        raise parts.error(f"the nodes {listed(both)} have both a delivery and a pickup.")
    else:
        pickups, demand = set(np.flatnonzero(amounts).tolist()), demand + amounts
    windows = parts.by_node("TIME_WINDOW", size, 2)
    windows = np.tile([0.0, math.inf], (size, 1)) if windows is None else windows
    service = parts.by_node("SERVICE_TIME", size, 1)
    if service is None:
        service = np.full((size, 1), parts.number("SERVICE_TIME", 0) or 0.0)
    wrong = (demand[:, 0] < 0) | (service[:, 0] < 0) | (windows[:, 1] < windows[:, 0])
    if wrong.any():
        raise parts.error(
            f"the nodes {listed(np.flatnonzero(wrong) + 1)} have a negative demand or service "
            "time, or a window that closes before it opens."
        )
    demand[depot] = service[depot] = 0.0
    return [
        Site(
            str(node + 1),
            Kind.DEPOT if node == depot else Kind.PICKUP if node in pickups else Kind.DELIVERY,
            weight_kg=demand.item(node, 0),
            service_min=service.item(node, 0),
            earliest_min=windows.item(node, 0),
            latest_min=windows.item(node, 1),
            xy=None if xy is None else (xy.item(node, 0), xy.item(node, 1)),
        )
        for node in range(size)
    ]


def _distances(parts: VrplibText, size: int, xy: Matrix | None) -> Matrix:
    kind = parts.word("EDGE_WEIGHT_TYPE")
    if kind == "EXPLICIT":
        return _explicit(parts, size)
    if kind not in _ROUNDINGS:
        raise parts.error(f"EDGE_WEIGHT_TYPE must be EXPLICIT or one of {', '.join(_ROUNDINGS)}.")
    if xy is None:
        raise parts.error(f"NODE_COORD_SECTION is missing, and {kind} needs it.")
    return _ROUNDINGS[kind](euclidean(xy))


def _explicit(parts: VrplibText, size: int) -> Matrix:
    layout, values = parts.word("EDGE_WEIGHT_FORMAT"), parts.stream("EDGE_WEIGHT")
    cells = np.ones((size, size), dtype=bool)
    if layout in _TRIANGLES:
        lower, diagonal = _TRIANGLES[layout]
        cells = np.tril(cells, 0 if diagonal else -1)
        cells = cells if lower else cells.T
    elif layout != "FULL_MATRIX":
        raise parts.error(f"EDGE_WEIGHT_FORMAT must be FULL_MATRIX, {', '.join(_TRIANGLES)}.")
    if len(values) != cells.sum() or (values < 0).any():
        raise parts.error(
            f"EDGE_WEIGHT_SECTION needs {cells.sum():,} numbers, none negative. "
            f"It has {len(values):,}."
        )
    distance = np.zeros((size, size))
    distance[cells] = values
    return np.where(cells, distance, distance.T)
