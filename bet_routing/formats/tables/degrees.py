"""Latitudes and longitudes as people write them, apart or in one cell."""

import re

from bet_routing.formats.faults import CellError
from bet_routing.formats.tables.numbers import is_number, parse_number

_PLAIN = re.compile(r"-?[0-9]{1,3}\.[0-9]+")  # nearly every cell, and quick to read
_DEGREES = re.compile(r"(.*?)\s*°?\s*([NSEW]?)", re.DOTALL)
_ONE = r"[-+\u2212]?\d+[.,]\d+ ?°? ?[NSEW]?"
_WHOLE = r"[-+\u2212]?\d+(?:\.\d+)?"
_PAIRS = [
    re.compile(rf"'?(point ?)?[(\[]? ?({one})(?: ?[,;/|] ?| )({one}) ?[)\]]?", re.IGNORECASE)
    for one in (_ONE, _WHOLE)
]


def parse_degrees(text: str, sides: str) -> float:
    """A latitude, if `sides` is "NS", or a longitude, if it is "EW"."""
    if _PLAIN.fullmatch(text):
        return float(text)
    found = _DEGREES.fullmatch(text[:80])
    number, side = found.groups() if found else (text, "")
    if not is_number(number) or side not in sides or (side and "-" in number):
        raise CellError("is not in decimal degrees, such as -117.396.")
    value = parse_number(number, "," if "," in number else ".")
    return -value if side in ("S", "W") else value


def parse_point(text: str, lon_first: bool = False) -> tuple[float, float]:
    """The latitude and longitude in one cell. A map program's `POINT(x y)` has longitude first."""
    plain = " ".join(text[:120].split())
    found = _PAIRS[0].fullmatch(plain) or _PAIRS[1].fullmatch(plain)
    if not found or re.fullmatch(r"[-+]?\d+,\d+", plain):  # one number with a decimal comma
        raise CellError("is not a latitude and a longitude, such as 52.37, 4.89.")
    lat, lon = found[2].strip(), found[3].strip()
    if lat[-1] in "EW" or (lat[-1] not in "NS" and (lon_first or found[1])):
        lat, lon = lon, lat
    return parse_degrees(lat, "NS"), parse_degrees(lon, "EW")
