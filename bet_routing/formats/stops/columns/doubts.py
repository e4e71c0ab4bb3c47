"""The columns that a file may be read without, when it cannot be read with them.

Those are the guessed ones, and the columns of a fleet's rules in a day that may be of format 1.
They meant nothing in that format, and a stored day must still open.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from bet_routing.formats.fleet.export_keys import ExportKeys
from bet_routing.formats.stops.columns.choice import Column, mapped_heading
from bet_routing.formats.tables.table import Table
from bet_routing.formats.tables.vocabulary import FIELDS, RULE_FIELDS, WINDOW_FIELDS

_GUESSED_TOGETHER = (WINDOW_FIELDS, ("lat", "lon", "coordinates"))


class Doubt(NamedTuple):
    """Some fields to do without, and the headers that are then left unread."""

    fields: tuple[str, ...]
    headers: dict[str, str]  # by field

    def sparing(self, field: str) -> "Doubt":
        """The same doubt, but with this field read after all."""
        headers = {other: header for other, header in self.headers.items() if other != field}
        return Doubt(tuple(other for other in self.fields if other != field), headers)


def doubts(
    table: Table, columns: Mapping[str, Column], keys: ExportKeys, has_date: bool
) -> list[Doubt]:
    """What to try doing without: single columns first, and all of them last."""
    header_of = {field: table.header[column.position] for field, column in columns.items()}
    guessable = tuple(f for f in FIELDS if f not in RULE_FIELDS and not (f == "date" and has_date))
    guessed = [field for field in columns if columns[field].guessed and field in guessable]
    rules = tuple(
        field
        for field, header in header_of.items()
        if field in RULE_FIELDS and _may_be_format_1(keys) and not mapped_heading(header, keys)
    )
    singles = [next((g for g in _GUESSED_TOGETHER if f in g), (f,)) for f in (*guessed, *rules)]
    found: dict[tuple[str, ...], dict[str, str]] = {}
    for fields in (*singles, guessable, rules, (*guessable, *rules)):
        found[fields] = {f: header_of[f] for f in (*guessed, *rules) if f in fields}
    return [Doubt(fields, headers) for fields, headers in found.items() if headers]


def _may_be_format_1(keys: ExportKeys) -> bool:
    """Of these keys, that format had `[columns]` alone."""
    return replace(keys, columns={}) == ExportKeys()
