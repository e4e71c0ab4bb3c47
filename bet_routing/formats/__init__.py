"""Files in and out. Units and spellings end here."""

from bet_routing.formats.day import read_day
from bet_routing.formats.plan.geojson import routes_geojson
from bet_routing.formats.plan.plan_file import read_plan
from bet_routing.formats.plan.plan_json import plan_json
from bet_routing.formats.plan.sol import solution_text
from bet_routing.formats.plan.stops_export import stops_csv, stops_frame
from bet_routing.formats.stops.stops_file import StopsFile, read_stops

__all__ = [
    "StopsFile", "plan_json", "read_day", "read_plan", "read_stops", "routes_geojson",
    "solution_text", "stops_csv", "stops_frame",
]  # fmt: skip
