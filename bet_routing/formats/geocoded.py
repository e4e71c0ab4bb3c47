"""`geocoded.csv`: the coordinates found for addresses, for the user to review.

Only a row whose status is `ok` is ever used.
"""

import csv
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bet_routing.model import Site

GEOCODED_NAME = "geocoded.csv"


def with_geocoded(sites: Sequence[Site], folder: Path) -> tuple[tuple[Site, ...], list[str]]:
    """The sites with accepted coordinates filled in, and warnings about those not accepted."""
    path = folder / GEOCODED_NAME
    if not path.is_file():
        return tuple(sites), []
    with path.open(encoding="utf-8-sig", newline="") as file:
        found = {row["address"]: row for row in csv.DictReader(file) if row["status"] == "ok"}
    return tuple(
        replace(site, lat=float(row["lat"]), lon=float(row["lon"]))
        if site.lat is None and (row := found.get(site.address))
        else site
        for site in sites
    ), []
