"""Decide which column of a stops file holds what, and in which unit."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from bet_routing.formats.faults import Faults, listed, quoted, suggestion
from bet_routing.formats.tables.table import Table, header_key
from bet_routing.formats.tables.vocabulary import FIELDS, Heading, heading

_RIVERSIDE = {"id", "stoptype", "stopduration", "weight", "arr", "due"}
_REQUIRED = {"id": "id", "type": "type", "weight": "weight_kg or weight_lb"}
_TIMES = ("service", "earliest", "latest", "window")
_TELLING = re.compile("time|window|earl|late|open|clos|due|serv|durat|charg|prior|appoint|coord")


class Column(NamedTuple):
    """Where a field is, and the unit of its bare numbers, which is empty if nothing says."""

    position: int
    unit: str


def is_riverside(header: Iterable[str]) -> bool:
    """Whether this is the layout published with the paper, in pounds and minutes."""
    return {header_key(name) for name in header} >= _RIVERSIDE


def meaning(header: str, mapping: Mapping[str, str]) -> Heading | None:
    """What a header means, under the `[columns]` of fleet.toml or else by itself."""
    own = heading(header)
    for ours, theirs in mapping.items():
        mapped = heading(ours)
        if mapped and theirs and header and header_key(theirs) == header_key(header):
            return Heading(mapped.field, mapped.unit or _unit_in(header, mapped.field), -1)
        if mapped and own and not theirs and own.field == mapped.field:
            own = None
    return own


def find_columns(
    table: Table,
    mapping: Mapping[str, str],
    weight_unit: str | None,
    time_unit: str | None,
    faults: Faults,
) -> dict[str, Column]:
    """The column of each field that the file has."""
    candidates = defaultdict(list)
    if is_riverside(table.header):
        weight_unit, time_unit = weight_unit or "lb", time_unit or "min"
    given = {"weight": weight_unit, **dict.fromkeys(_TIMES, time_unit)}
    for position, header in enumerate(table.header):
        if found := meaning(header, mapping):
            column = Column(position, found.unit or given.get(found.field) or "")
            candidates[found.field].append((not any(table.column(position)), found.rank, column))
    columns = {field: min(ranked)[2] for field, ranked in candidates.items()}
    for field, ranked in candidates.items():
        rivals = _rivals(field, sorted(ranked))
        if len({tuple(table.column(position)) for position in rivals}) > 1:
            faults.add(
                f"{table.path}: the columns {listed(table.header[p] for p in rivals)} could each "
                f"be {field}. Remove all but one, or name it under [columns] in fleet.toml."
            )
    _note_missing(table, mapping, columns, faults)
    return columns


def unread_warnings(table: Table, columns: Mapping[str, Column], mapped: bool) -> list[str]:
    """Name the unread columns that may hold a rule which the plan would then ignore."""
    read = {column.position for column in columns.values()}
    lacking = "service" not in columns or not {"latest", "window"} & set(columns)
    unread = [
        header
        for position, header in enumerate(table.header)
        if position not in read and any(table.column(position))
        if (lacking and not mapped)
        or _TELLING.search(header_key(header))
        or ("date" in header_key(header) and len(set(table.column(position)) - {""}) > 1)
        or suggestion(header_key(header), set(FIELDS) - set(columns))
    ]
    if not unread:
        return []
    return [
        f"{table.path}: not read: {listed(unread)}. If such a column matters to the plan, "
        "name it under [columns] in fleet.toml."
    ]


def _unit_in(header: str, field: str) -> str:
    """The unit that ends a company's own header, such as `Gross (lb)`."""
    words = re.findall(r"[^\W_]+", header)
    found = heading(f"{field} {words[-1]}") if words else None
    return found.unit if found and found.field == field else ""


def _rivals(field: str, ranked: list[tuple[bool, int, Column]]) -> list[int]:
    """The columns with as good a claim as the best. Our own name, or a mapping, settles it."""
    best_rank = ranked[0][1]
    settled = best_rank <= 0 or field not in ("weight", *_TIMES)
    return [
        column.position
        for empty, rank, column in ranked
        if not empty and (rank == best_rank or not settled)
    ]


def _note_missing(
    table: Table, mapping: Mapping[str, str], columns: Mapping[str, Column], faults: Faults
) -> None:
    keys = {header_key(header) for header in table.header}
    for ours, theirs in mapping.items():
        found = heading(ours)
        if theirs and header_key(theirs) not in keys and found and found.field not in columns:
            faults.add(f"{table.path}: no column is headed {quoted(theirs)}, as [columns] says.")
    for field, names in _REQUIRED.items():
        if field not in columns:
            faults.add(
                f"{table.path}: the column {names} is missing. The header has "
                f"{listed(filter(None, table.header))}. Add the column, or name yours under "
                "[columns] in fleet.toml."
            )
    for one, other in (("lat", "lon"), ("lon", "lat")):
        if one in columns and other not in columns:
            faults.add(f"{table.path}: there is a column for {one}, but {other} is missing.")
