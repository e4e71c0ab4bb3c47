"""Files in and out. Units and spellings end here."""

from bet_routing.formats.day import read_day
from bet_routing.formats.geojson import routes_geojson
from bet_routing.formats.plan_json import plan_json
from bet_routing.formats.plans import read_plan
from bet_routing.formats.sol import solution_text
from bet_routing.formats.stops import StopsFile, read_stops
from bet_routing.formats.stops_export import stops_csv, stops_frame

__all__ = [
    "StopsFile", "plan_json", "read_day", "read_plan", "read_stops", "routes_geojson",
    "solution_text", "stops_csv", "stops_frame",
]  # fmt: skip
