"""Turn the rows of a stops file into sites."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from bet_routing.formats import limits
from bet_routing.formats.faults import listed, suggestion
from bet_routing.formats.stops.cells import Cells
from bet_routing.formats.stops.windows import Window, place_windows
from bet_routing.formats.tables.numbers import is_blank
from bet_routing.formats.tables.table import Row, header_key
from bet_routing.formats.tables.vocabulary import kind_of
from bet_routing.model import InputError, Kind, Site
from bet_routing.model.problem.fleet import DEFAULT_CHARGER_KW

_ADDRESS_PARTS = ("address", "city", "state", "zip", "country")
_MAX_SERVICE_MIN = 12 * 60
_MAX_USUAL_SERVICE_MIN = 4 * 60
_MAX_USUAL_WEIGHT_KG = 100_000
_MAX_CHARGER_KW = 5_000


class Entry(NamedTuple):
    """A site, and the row that it came from."""

    row: Row
    site: Site


def read_sites(cells: Cells, start_min: float, warnings: list[str]) -> tuple[list[Entry], float]:
    """The sites, depot first, and the clock's origin. They are sound only if no fault was noted."""
    rows = [row for row in cells.table.records() if not _is_total(cells, row)]
    _refuse_too_many(cells, rows)
    _note_repeated_ids(cells, rows)
    entries = [Entry(row, _site(cells, row, warnings)) for row in rows]
    entries.sort(key=lambda entry: entry.site.kind is not Kind.DEPOT)
    depots = [row.number for row, site in entries if site.kind is Kind.DEPOT]
    windows = [cells.window(row) for row, _ in entries]
    path = cells.table.path
    if not depots:
        if "type" in cells.columns:
            cells.faults.add(f"{path}: there is no depot. Add a row whose type is depot.")
        windows.insert(0, Window(str(path)))
    elif depots[1:]:
        cells.faults.add(f"{path}: the rows {listed(depots)} are all depots. Keep one.")
    origin_min, spans = place_windows(windows, start_min, cells.faults)
    _note_absurd_units(cells, entries)
    return [
        Entry(row, replace(site, earliest_min=opens, latest_min=closes))
        for (row, site), (opens, closes) in zip(entries, spans[not depots :], strict=True)
    ], origin_min


def _is_total(cells: Cells, row: Row) -> bool:
    """Whether this is a sum under the table."""
    first = next(cell for cell in row.cells if cell)
    untyped = kind_of(cells.text(row, "type")) is None
    return untyped and header_key(first) in ("total", "totals", "grandtotal", "sum")


def _refuse_too_many(cells: Cells, rows: Sequence[Row]) -> None:
    orders = sum(kind_of(cells.text(row, "type")) in (Kind.DELIVERY, Kind.PICKUP) for row in rows)
    if orders > limits.MAX_ORDERS or len(rows) > limits.MAX_SITES:
        raise InputError(
            f"{cells.table.path} has {orders:,} orders in {len(rows):,} rows; the limit is "
            f"{limits.MAX_ORDERS:,} orders in {limits.MAX_SITES:,} rows. Split the day."
        )


def _note_repeated_ids(cells: Cells, rows: Sequence[Row]) -> None:
    first_row: dict[str, int] = {}
    for row in rows if "id" in cells.columns else ():
        id_ = cells.text(row, "id")
        if not id_:
            cells.fault(row, "id", "is empty. Give every row an id.")
        elif first_row.setdefault(id_, row.number) != row.number:
            problem = f"is a duplicate of the id in row {first_row[id_]}. Give each row its own."
            cells.fault(row, "id", problem)


def _site(cells: Cells, row: Row, warnings: list[str]) -> Site:
    kind = _kind(cells, row)
    weight_kg, service_min = cells.amount(row, "weight"), cells.amount(row, "service")
    lat, lon = _coordinates(cells, row, warnings)
    site = Site(
        id=str(cells.text(row, "id")),
        kind=kind or Kind.DELIVERY,  # a stand-in, so that the rest of the row is still checked
        weight_kg=weight_kg or 0.0,
        service_min=service_min or 0.0,
        charger_kw=_charger_kw(cells, row, kind),
        priority=cells.whole(row, "priority") or 0,
        lat=lat,
        lon=lon,
        name=str(cells.text(row, "name")),
        address=_address(cells, row),
    )
    place = cells.table.place(row.number)
    if kind and site.is_order and "weight" in cells.columns and is_blank(cells.text(row, "weight")):
        cells.fault(row, "weight", "gives no weight. Every order needs one; 0 is allowed.")
    if site.weight_kg and not site.is_order:
        warnings.append(f"{place}: a {kind} is not an order, so its weight is not used.")
        site = replace(site, weight_kg=0.0)
    if site.service_min and kind is Kind.DEPOT:
        warnings.append(
            f"{place}: the depot's service time is not used. To allow for loading, "
            "start the shift later."
        )
        site = replace(site, service_min=0.0)
    return site


def _kind(cells: Cells, row: Row) -> Kind | None:
    text = cells.text(row, "type")
    kind = kind_of(text)
    if kind is None and "type" in cells.columns:
        hint = suggestion(text.lower(), map(str, Kind))
        cells.fault(row, "type", f"is not depot, delivery, pickup or charger.{hint}")
    return kind


def _charger_kw(cells: Cells, row: Row, kind: Kind | None) -> float:
    kw = cells.amount(row, "charger")
    if kw is None:
        return DEFAULT_CHARGER_KW if kind is Kind.CHARGER else 0.0
    if kw > _MAX_CHARGER_KW:
        cells.fault(row, "charger", "is too much for a charger in kW. It is probably watts.")
    if kind is Kind.CHARGER and not kw:
        cells.fault(
            row, "charger", "leaves a charger with no power. Give its kW or remove the row."
        )
    return kw


def _address(cells: Cells, row: Row) -> str:
    """The address with its town and postcode, where these have columns of their own."""
    street, *rest = (" ".join(cells.text(row, part).split()) for part in _ADDRESS_PARTS)
    later = street.partition(",")[2]
    return ", ".join([street, *(p for p in rest if p and p not in later)]) if street else ""


def _coordinates(cells: Cells, row: Row, warnings: list[str]) -> tuple[float | None, float | None]:
    """A bad point costs only its own order, so it is a warning and not a fault."""
    lat, lon = cells.degrees(row, "lat"), cells.degrees(row, "lon")
    if lat is None and lon is None:
        return None, None
    if lat is None or lon is None:
        problem = "only one of lat and lon is given"
    elif abs(lat) > 90 or abs(lon) > 180:
        swapped = abs(lon) <= 90 and abs(lat) <= 180
        cause = (
            "latitude and longitude look swapped" if swapped else "a decimal mark may be missing"
        )
        problem = f"{lat:g}, {lon:g} is not on the globe; {cause}"
    elif lat == lon == 0:
        problem = "0, 0 is in the ocean, and usually means that a place was not found"
    else:
        return lat, lon
    warnings.append(f"{cells.table.place(row.number)}: {problem}. The coordinates are not used.")
    return None, None


def _note_absurd_units(cells: Cells, entries: Sequence[Entry]) -> None:
    path, orders = cells.table.path, [entry for entry in entries if entry.site.is_order]
    usual_min = median([site.service_min for _, site in orders if site.service_min] or [10.0])
    unit = cells.columns["service"].unit if "service" in cells.columns else ""
    likely = "minutes (service_min)" if unit in ("h", "s") else "seconds (service_s)"
    if usual_min > _MAX_USUAL_SERVICE_MIN and len(orders) > 2:
        cells.faults.add(
            f"{path}: the usual stop takes {usual_min / 60:,.1f} hours. "
            f"The service times are probably {likely}; say so in the header."
        )
    elif usual_min < 1 and len(orders) > 2 and unit != "h":
        cells.faults.add(
            f"{path}: the usual stop takes {usual_min * 60:.0f} seconds. The service times are "
            f"probably {likely if unit == 's' else 'hours (service_h)'}; say so in the header."
        )
    else:
        for row, site in entries:
            if site.service_min > _MAX_SERVICE_MIN:
                hours = site.service_min / 60
                cells.fault(
                    row, "service", f"is a {hours:,.0f}-hour stop. It is probably {likely}."
                )
    usual_kg = median([site.weight_kg for _, site in orders] or [0.0])
    if usual_kg > _MAX_USUAL_WEIGHT_KG:
        cells.faults.add(
            f"{path}: the usual order weighs {usual_kg / 1000:,.0f} tonnes. The weights are "
            "probably in a unit 1,000 times smaller, such as grams; give them in kg or lb."
        )
