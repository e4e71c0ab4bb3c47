"""The columns of a fleet's rules. A header alone does not bind, as it may mean something else."""

import json
import re
from collections.abc import Sequence

from bet_routing.formats.faults import quoted
from bet_routing.formats.fleet.export_keys import ExportKeys
from bet_routing.formats.stops.columns.content import (
    are_amounts,
    are_clock_times,
    are_numbers,
    are_prices,
)
from bet_routing.formats.tables.table import header_key
from bet_routing.formats.tables.vocabulary import Heading, unit_named

_HEADINGS = {
    "skills": Heading("skills"),
    "onlytruck": Heading("only_truck"),
    "onlydepot": Heading("only_depot"),
    "release": Heading("release"),
    "releasetime": Heading("release", rank=1),
    "releasemin": Heading("release", "min"),
    "setupmin": Heading("setup", "min"),
    "priceperkwh": Heading("price_per_kwh"),
    "plugs": Heading("plugs"),
}
_HEIGHT = re.compile(r"(?:elevation|altitude)(?:in)?(.*)")
_HEIGHT_WITHOUT_UNIT = Heading("elevation")
_MAX_SKILLS_SHOWN = 8
_FORMS = {
    "release": "times of day such as 10:00",
    "only_truck": "the names of truck types",
    "only_depot": "the ids of depots",
}


def rule_heading(header: str, cells: Sequence[str], keys: ExportKeys) -> Heading | None:
    """What a column means, if its header is one of these and a sample of its cells bears it out."""
    if capacity := keys.capacity_named(header):
        return Heading(capacity)
    meant = _meaning(header)
    if meant is None or meant == _HEIGHT_WITHOUT_UNIT:
        return None
    if meant.field == "skills" and not keys.has_skills:
        return None
    if meant.field in keys.values:
        return meant
    tests = {"release": are_clock_times, "price_per_kwh": are_prices, "plugs": are_numbers}
    test = are_amounts if meant.unit else tests.get(meant.field)
    return meant if not cells or test is None or test(cells) else None


def _meaning(header: str) -> Heading | None:
    if height := _HEIGHT.fullmatch(header_key(header)):
        unit = unit_named(height[1], "elevation")
        return Heading("elevation", unit) if unit or not height[1] else None
    return _HEADINGS.get(header_key(header))


def advice(header: str, cells: Sequence[str], is_load: bool) -> str:
    """What would make the plan heed an unread column, as a sentence with a space before it."""
    meant = _meaning(header)
    lead = f" To plan with {quoted(header)},"
    if meant and meant.field == "skills":
        named = dict.fromkeys(part.strip() for cell in cells for part in cell.split(";"))
        skills = json.dumps(list(filter(None, named))[:_MAX_SKILLS_SHOWN], ensure_ascii=False)
        return f"{lead} add skills = {skills} to each [[trucks]] table, less those that it lacks."
    if meant == _HEIGHT_WITHOUT_UNIT:
        return f"{lead} say its unit: elevation_m = {quoted(header)}, or elevation_ft."
    if meant:
        return f"{lead} fill it with {_FORMS.get(meant.field, 'plain numbers')}."
    if is_load:
        key = "_".join(re.findall(r"[^\W_]+", header.lower()))
        key = key if key.isascii() else f'"{key}"'
        return f"{lead} add capacity = {{{key} = 16}} to each [[trucks]] table, with its own limit."
    return ""
