"""Turn the rows of a stops file into sites."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from bet_routing.formats.faults import Faults
from bet_routing.formats.fleet.fleet_file import FleetFile
from bet_routing.formats.remarks import Remarks
from bet_routing.formats.stops import checks
from bet_routing.formats.stops.cells import Cells
from bet_routing.formats.stops.checks import Entry
from bet_routing.formats.stops.columns.unread import title, unread_positions
from bet_routing.formats.stops.fixtures import assign_roles, id_of
from bet_routing.formats.stops.left_out import remark_on_cancelled, without_footers
from bet_routing.formats.stops.loads import Load, loads_of, remark_on_types, require_weights
from bet_routing.formats.stops.places import Point, address_of, points_of
from bet_routing.formats.stops.record import Record, record_of
from bet_routing.formats.stops.times.service_day import choose_day
from bet_routing.formats.stops.times.shift import Span, Window
from bet_routing.formats.stops.times.windows import place_windows
from bet_routing.formats.tables.vocabulary import WEIGHTS, kind_in_any_language
from bet_routing.model import Kind, Site
from bet_routing.model.problem.fleet import DEFAULT_CHARGER_KW

_MAX_CHARGER_KW = 5_000


class Sites(NamedTuple):
    """What the rows say. It is sound only if no fault was noted."""

    entries: list[Entry]  # depot first
    clock_origin_min: float
    date: dt.date | None
    footers: set[int]  # the rows that hold no site of any day
    in_pounds: bool


def read_sites(
    cells: Cells, fleet: FleetFile, depot: str | None, date: dt.date | None, remarks: Remarks
) -> Sites:
    """The day's sites. `depot` and `date` are the flags of those names."""
    table, faults, start_min = cells.table, cells.faults, fleet.shift_start_min
    every = [Record(cells, row) for row in table.records()]
    rows = without_footers(every, remarks)
    footers = {record.row.number for record in set(every).difference(rows)}
    roles = assign_roles(cells, rows, fleet.export, depot, remarks)
    defaults = _defaults(cells, fleet)
    require_weights(cells, defaults)
    kinds: dict[Record, Kind | None] = {roles.depot: Kind.DEPOT} if roles.depot else {}
    for record in roles.rows:
        is_charger = kind_in_any_language(record.own_text("type")) is Kind.CHARGER
        kinds[record] = Kind.CHARGER if is_charger else None
        record.fallback = None if is_charger else defaults
    kinds |= dict.fromkeys(roles.chargers, Kind.CHARGER)

    hours = (
        Window(roles.depot.place, *roles.depot.ends()) if roles.depot else Window(str(table.path))
    )
    orders = [record for record, kind in kinds.items() if kind is None]
    day_first = fleet.export.day_first
    day, other_days = choose_day(
        orders, hours, start_min, date, day_first, table.path, faults, remarks
    )
    records = [record for record in kinds if record not in other_days]
    orders = [record for record in orders if record not in other_days]
    checks.refuse_too_many(cells, len(orders), len(records))

    others = [record for record in records if record is not roles.depot]
    windows = [hours, *(Window(record.place, *record.ends()) for record in others)]
    are_orders = [False, *(kinds[record] is None for record in others)]
    origin_min, spans = place_windows(
        windows, are_orders, start_min, day, table.path, faults, remarks
    )

    unread = [(title(table, at), at) for at in unread_positions(table, cells.columns)]
    entries, loads = [], []
    points = points_of(records, remarks)
    for record, span, point in zip(records, spans[not roles.depot :], points, strict=True):
        kind = kinds[record]
        own = loads_of(record) if kind is None else [_fixture(record, kind, remarks)]
        address = "" if roles.moved and record is roles.depot else address_of(record)
        entries += [
            Entry(record, site) for site in _sites(record, own, span, point, address, unread)
        ]
        loads += own if kind is None else []

    checks.refuse_too_many(cells, len(loads), len(entries))
    checks.note_repeated_ids(entries)
    checks.note_absurd_units(cells, entries)
    remark_on_types(cells, rows, loads, remarks)
    checks.remark_on_words(cells, orders, remarks)
    remark_on_cancelled(table, orders, remarks)
    checks.remark_on_gaps(
        cells, [entry for entry in entries if entry.site.is_order], defaults, remarks
    )
    units = (
        cells.units_seen
        if cells.columns.keys() & WEIGHTS or not defaults
        else defaults.cells.units_seen
    )
    return Sites(entries, origin_min, day.date, footers, "lb" in units)


def _defaults(cells: Cells, fleet: FleetFile) -> Record | None:
    """The `[defaults]`, with their faults noted once and not for every order."""
    if fleet.export.defaults is None:
        return None
    checked = record_of(fleet.export.defaults, cells)
    for field in ("weight", "service"):
        checked.amount(field)
    checked.value("priority")
    checked.ends()
    if checked.has("type") and kind_in_any_language(checked.text("type")) not in (
        Kind.DELIVERY,
        Kind.PICKUP,
    ):
        checked.fault("type", "must be delivery or pickup.")
    return record_of(fleet.export.defaults, cells, Faults())


def _fixture(record: Record, kind: Kind, remarks: Remarks) -> Load:
    """The depot or a charger, which has no weight."""
    if sum(record.amount(field) or 0 for field in WEIGHTS):
        remarks.note(f"{record.place}: a {kind} is not an order, so its weight is not used.")
    if kind is Kind.DEPOT and record.amount("service"):
        remarks.note(
            f"{record.place}: the depot's service time is not used. To allow for loading, "
            "start the shift later."
        )
    if kind is Kind.CHARGER and not record.has("charger"):
        remarks.caution(
            f"{record.place}: the charger has no charger_kw, so it is taken to give "
            f"{DEFAULT_CHARGER_KW:g} kW."
        )
    return Load(kind, 0.0)


def _sites(
    record: Record,
    loads: Sequence[Load],
    span: Span,
    point: Point,
    address: str,
    unread: Sequence[tuple[str, int]],
) -> list[Site]:
    """A site for each load of a record."""
    kind, row, notes = loads[0].kind, record.in_file, record.texts("notes")
    service_min = 0.0 if kind is Kind.DEPOT else record.amount("service") or 0.0
    charger_kw, priority = _charger_kw(record, kind), record.value("priority") or 0
    # Where several columns feed the notes, a cell such as `4711` needs its header.
    labelled = "notes" in record.cells.columns and bool(record.cells.columns["notes"].more)
    return [
        Site(
            id=id_of(record) + load.suffix,
            kind=load.kind,
            weight_kg=load.weight_kg,
            service_min=service_min,
            earliest_min=span[0],
            latest_min=span[1],
            charger_kw=0.0 if load.suffix else charger_kw,
            priority=priority,
            lat=point.lat,
            lon=point.lon,
            doubt=point.doubt,
            name=str(record.text("name")),
            address=address,
            phone=str(record.text("phone")),
            notes="; ".join(
                f"{header}: {text}" if labelled else str(text) for header, text in notes
            ),
            carried=tuple((name, str(row.row.cells[at])) for name, at in unread) if row else (),
        )
        for load in loads
    ]


def _charger_kw(record: Record, kind: Kind) -> float:
    kw = record.amount("charger")
    if kw is None:
        return DEFAULT_CHARGER_KW if kind is Kind.CHARGER else 0.0
    if kw > _MAX_CHARGER_KW:
        record.fault("charger", "is too much for a charger in kW. It is probably watts.")
    if kind is Kind.CHARGER and not kw:
        record.fault("charger", "leaves a charger with no power. Give its kW or remove the row.")
    return kw
