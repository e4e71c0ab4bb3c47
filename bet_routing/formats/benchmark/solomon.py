"""Solomon's VRPTW text, which Gehring and Homberger's larger instances use too."""

import math
import re
from pathlib import Path

from bet_routing.formats.benchmark.electric import node_site
from bet_routing.formats.benchmark.plane import (
    UNIT_CONSUMPTION,
    benchmark_day,
    check_size,
    euclidean,
)
from bet_routing.formats.faults import CellError, Faults, quoted
from bet_routing.model import Day, InputError, Kind, Rules, Site, Truck

_KINDS = {"d": Kind.DEPOT, "c": Kind.DELIVERY}
_COLUMNS = ("number", "x", "y", "demand", "ready time", "due date", "service time")
_FLEET = re.compile(
    r"NUMBER\s+CAPACITY\s+(\d{1,6})\s+(\d{1,9}(?:\.\d+)?)\s"
    r"|VEHICLE NUMBER\s+(\d{1,6})\s+(?:VEHICLE )?CAPACITY\s+(\d{1,9}(?:\.\d+)?)\s",
    re.IGNORECASE,
)
_NODES = re.compile(r"^\s*CUST\sNO.*$", re.IGNORECASE | re.MULTILINE)


def read_solomon(text: str, path: Path, rounding: str | None) -> Day:
    """An instance of Solomon (1987). Its first node is the depot."""
    fleet, header = _FLEET.search(text), _NODES.search(text)
    count, capacity = map(float, filter(None, fleet.groups())) if fleet else (0, 0)
    if not header or not count or not capacity:
        raise InputError(
            f"{path} is Solomon's text, which needs a NUMBER and a CAPACITY above 0 under VEHICLE, "
            "and then a header that begins CUST NO."
        )
    lines = enumerate(text[header.end() :].split("\n"), text.count("\n", 0, header.end()) + 1)
    nodes = [(number, line.split()) for number, line in lines if line.strip()]
    check_size(len(nodes), path)
    faults, sites = Faults(), dict[str, Site]()
    for number, cells in nodes:
        try:
            if len(cells) != len(_COLUMNS):
                raise CellError(f"a node needs the {len(_COLUMNS)} values {', '.join(_COLUMNS)}.")
            kind = "d" if number == nodes[0][0] else "c"
            site = node_site([cells[0], kind, *cells[1:]], _KINDS, 0.0, ".")
            if site.kind is Kind.DEPOT and site.weight_kg:
                raise CellError("the first node is the depot, and cannot have a demand.")
            if sites.setdefault(site.id, site) is not site:
                raise CellError(f"the number {quoted(site.id)} is a duplicate.")
        except CellError as error:
            faults.add(f"{path}, line {number}: {error}")
    if not nodes:
        faults.add(f"{path} has no nodes. It may be cut short.")
    faults.check()
    truck = Truck(
        count=int(count), battery_kwh=math.inf, payload_kg=capacity, consumption=UNIT_CONSUMPTION
    )
    distance = euclidean([site.xy for site in sites.values() if site.xy])
    return benchmark_day(path, list(sites.values()), distance, [truck], Rules(), rounding)
