"""Read a stops file and its fleet, which is all of a day but the roads."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bet_routing.formats.faults import Faults, quoted
from bet_routing.formats.fleet.fleet_file import FleetFile, read_fleet
from bet_routing.formats.folder import AnyPath, fleet_path, stops_path
from bet_routing.formats.stops.cells import Cells
from bet_routing.formats.stops.columns import find_columns, meaning, unread_warnings
from bet_routing.formats.stops.rows import read_sites
from bet_routing.formats.tables.ids import Ids
from bet_routing.formats.tables.table import read_table
from bet_routing.model import Site, Truck, Units
from bet_routing.model.problem.fleet import DEFAULT_CHARGER_KW


@dataclass(frozen=True, kw_only=True)
class StopsFile:
    """The sites of a day, depot first, with the trucks and rules that go with them."""

    path: Path
    sites: tuple[Site, ...]
    rows: tuple[int, ...]  # each site's row in the file, as a spreadsheet numbers it
    fleet: FleetFile
    clock_origin_min: float
    units: Units
    warnings: tuple[str, ...]
    sources: tuple[Path, ...]

    @property
    def trucks(self) -> tuple[Truck, ...]:
        """The truck types."""
        return self.fleet.trucks


def read_stops(
    path: AnyPath,
    *,
    fleet: AnyPath | None = None,
    chargers: Iterable[str] = (),
    weight_unit: str | None = None,
    time_unit: str | None = None,
) -> StopsFile:
    """Read a day's folder or stops file. It needs neither matrices nor coordinates."""
    faults = Faults()
    stops = gather_stops(stops_path(Path(path)), fleet, chargers, weight_unit, time_unit, faults)
    if stops is None or faults:
        raise faults.error()
    return stops


def gather_stops(
    path: Path,
    fleet: AnyPath | None,
    chargers: Iterable[str],
    weight_unit: str | None,
    time_unit: str | None,
    faults: Faults,
) -> StopsFile | None:
    """As much as can be read, so that the matrices can be checked in spite of faults here."""
    if weight_unit not in (None, "kg", "lb") or time_unit not in (None, "s", "min"):
        faults.add('weight_unit must be "kg" or "lb", and time_unit "s" or "min".')
        return None
    settings, sources = FleetFile(), [path]
    with faults.gathering():
        if found := fleet_path(path, fleet):
            sources.append(found)
            settings = read_fleet(found, faults)
    with faults.gathering():
        table = read_table(path, lambda header: meaning(header, settings.columns))
        columns = find_columns(table, settings.columns, weight_unit, time_unit, faults)
        if "id" not in columns and "type" not in columns:
            return None
        cells = Cells(table, columns, faults)
        warnings = [*settings.warnings, *unread_warnings(table, columns, bool(settings.columns))]
        entries, origin_min = read_sites(cells, settings.shift_start_min, warnings)
        return StopsFile(
            path=path,
            sites=with_chargers([entry.site for entry in entries], chargers, path, faults),
            rows=tuple(entry.row.number for entry in entries),
            fleet=settings,
            clock_origin_min=origin_min,
            units=Units.IMPERIAL if "lb" in cells.units_seen else Units.METRIC,
            warnings=tuple(warnings),
            sources=tuple(sources),
        )
    return None


def with_chargers(
    sites: Sequence[Site], chargers: Iterable[str], path: Path, faults: Faults
) -> tuple[Site, ...]:
    """The sites, with a default charger at each of those named that has none."""
    ids, changed = Ids(site.id for site in sites), list(sites)
    for id_ in chargers.split(",") if isinstance(chargers, str) else chargers:
        position = ids.find(str(id_).strip())
        if position is None:
            faults.add(f"--chargers: {path} has no site with the id {quoted(id_)}.")
        elif not sites[position].charger_kw:
            changed[position] = replace(sites[position], charger_kw=DEFAULT_CHARGER_KW)
    return tuple(changed)
