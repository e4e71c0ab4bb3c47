"""VRPLIB solution files."""

import re
from pathlib import Path

from bet_routing.formats.faults import Faults, quoted
from bet_routing.formats.plan.draft import Call, Draft
from bet_routing.formats.plan.plan_json import ESTIMATE_NOTE
from bet_routing.model import Day, Kind, Plan

ROUTE_LINE = re.compile(r"^[ \t]*Route[ \t]*#?[ \t]*\d{1,9}[ \t]*:", re.IGNORECASE | re.MULTILINE)
_LINE = re.compile(r"(route|charging|type)\s*#?\s*(\d{1,9})\s*:(.*)", re.IGNORECASE)
_NUMBER = re.compile(r"[0-9]{1,9}")


def solution_text(day: Day, plan: Plan) -> str:
    """The text of a .sol file. Amounts of charge are left for the reader to find."""
    number_of = {id_: number for number, id_ in _numbered_ids(day).items()}
    routes, extras = [], []
    for number, route in enumerate(plan.routes, 1):
        stops = route.stops[1:-1]
        routes.append(f"Route #{number}: " + " ".join(str(number_of[stop.id]) for stop in stops))
        charging = [
            str(position)
            for position, stop in enumerate(stops, 1)
            if stop.kind is not day.sites[stop.site].kind
        ]
        extras += [f"Charging #{number}: {' '.join(charging)}"] * bool(charging)
        extras += [f"Type #{number}: {route.truck_type + 1}"] * (len(day.trucks) > 1)
    extras += [f"Note: {ESTIMATE_NOTE}"] * day.estimated_roads
    return "\n".join([*routes, *extras, f"Cost: {plan.energy_kwh:.12g}"]) + "\n"


def solution_drafts(day: Day, text: str, path: Path, faults: Faults) -> list[Draft]:
    """The routes of a .sol file."""
    routes, extras = [], {}
    for line_number, line in enumerate(map(str.strip, text.split("\n")), 1):
        place, found = f"{path}, line {line_number}", _LINE.fullmatch(line)
        if found and found[1].lower() == "route":
            routes.append((place, int(found[2]), found[3].split()))
        elif found:
            extras[found[1].lower(), int(found[2])] = found[3].split()
        elif re.match(r"route\b|\d", line, re.IGNORECASE):
            faults.add(f"{place}: {quoted(line)} is not a route such as Route #1: 4 2 7.")
    ids = _numbered_ids(day)
    types = {str(number): truck.name for number, truck in enumerate(day.trucks, 1)}
    drafts = []
    for place, number, words in routes:
        charging = extras.get(("charging", number), [])
        calls = [
            _call(day, ids, place, word, str(position) in charging)
            for position, word in enumerate(words, 1)
        ]
        written = " ".join(extras.get(("type", number), []))
        drafts.append(Draft(place, calls, truck_type=types.get(written, written) or None))
    return drafts


def _numbered_ids(day: Day) -> dict[int, str]:
    """The id behind each number: a VRPLIB node's number less one, or else a site's position."""
    ids = [site.id for site in day.sites]
    if day.benchmark and set(ids) == {str(node + 1) for node in range(len(ids))}:
        return {int(id_) - 1: id_ for id_ in ids}
    return dict(enumerate(ids))


def _call(day: Day, ids: dict[int, str], place: str, word: str, charging: bool) -> Call:
    id_ = ids.get(int(word), f"number {word}") if _NUMBER.fullmatch(word) else word
    kind = day.sites[day.index_of[id_]].kind if id_ in day.index_of else None
    return Call(place, id_, Kind.CHARGER if charging else kind)
