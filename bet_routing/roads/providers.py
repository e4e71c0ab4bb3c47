"""The user's choice of roads, checked and made ready before any work is done."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bet_routing.formats.matrices.road_record import RoadRecord
from bet_routing.model import Physics, Truck
from matrix_builder.errors import SetupError
from matrix_builder.estimate import DETOUR_FACTOR, SPEED_KMH
from matrix_builder.findings import MAX_SNAP_M
from matrix_builder.offline.routing import TruckSize, ValhallaRouter
from matrix_builder.offline.tiles import load_valhalla, prepare_tiles
from matrix_builder.ors.routing import OrsRouter
from matrix_builder.ors.server import KEY_VARIABLE, Server, chosen_server
from matrix_builder.router import OnNotice, Router


@dataclass(frozen=True, kw_only=True)
class RoadOptions:
    """The flags of `matrix` that concern roads."""

    provider: str = "ors"
    ors_url: str | None = None
    geocoder_url: str | None = None
    osm: Path | None = None
    max_cells: int | None = None
    per_minute: int | None = None
    max_snap_m: float = MAX_SNAP_M
    refresh: bool = False

    def geocoder(self) -> Server | None:
        """Where addresses go, if anywhere. Naming any server keeps them from the hosted one."""
        server = chosen_server(self.geocoder_url or self.ors_url)
        return None if server.hosted and server.key is None else server


@dataclass(frozen=True)
class Provider:
    """A source of matrices, and what users are told of it."""

    router: Router | None  # None: straight lines
    record: RoadRecord  # with no digests or places yet
    name: str
    caveat: str
    hosted: bool = False


def open_provider(options: RoadOptions, trucks: Sequence[Truck], on_notice: OnNotice) -> Provider:
    """Raises `SetupError` if a key, a map or a package is missing."""
    record = RoadRecord(provider=options.provider, distances_sha256="", durations_sha256="")
    if options.osm and options.provider != "valhalla":
        raise SetupError(f"--osm is for --provider valhalla, not {options.provider}. Drop one.")
    if options.provider == "valhalla":
        return _valhalla(options.osm, largest_size(trucks), record, on_notice)
    if options.provider == "ors":
        return _ors(options, record, on_notice)
    caveat = (
        f"These matrices are an estimate, not roads: straight lines times {DETOUR_FACTOR:g}, at "
        f"{SPEED_KMH:g} km/h. A real route can be much longer, so leave battery to spare."
    )
    return Provider(None, record, "a straight-line estimate", caveat)


def largest_size(trucks: Sequence[Truck]) -> TruckSize:
    """A fully laden truck that is as heavy, tall, wide and long as any of these."""
    return TruckSize(*map(max, zip(*map(_size, trucks), strict=True)))


def _size(truck: Truck) -> TruckSize:
    physics = truck.consumption if isinstance(truck.consumption, Physics) else Physics()
    usual = TruckSize(weight_t=round((physics.curb_kg + truck.payload_kg) / 1000, 3))
    return usual._replace(
        height_m=truck.height_m or usual.height_m,
        width_m=truck.width_m or usual.width_m,
        length_m=truck.length_m or usual.length_m,
    )


def _ors(options: RoadOptions, record: RoadRecord, on_notice: OnNotice) -> Provider:
    server = chosen_server(options.ors_url)
    if server.hosted and server.key is None:
        raise SetupError(
            f"The hosted OpenRouteService needs a key: set {KEY_VARIABLE}. With no key, use your "
            "own server (--ors-url URL), route offline (--provider valhalla --osm FILE) or "
            "settle for straight lines (--provider estimate)."
        )
    return Provider(
        OrsRouter(server, options.per_minute, on_notice),
        replace(record, ors_url=None if server.hosted else server.url),
        f"OpenRouteService at {server.url}",
        "OpenRouteService's matrices keep to roads open to trucks, but ignore a truck's height "
        "and weight. Where low bridges or weight limits matter, use --provider valhalla.",
        server.hosted,
    )


def _valhalla(
    osm: Path | None, size: TruckSize, record: RoadRecord, on_notice: OnNotice
) -> Provider:
    if osm is None:
        raise SetupError("--provider valhalla needs a map of the region: add --osm FILE.osm.pbf.")
    load_valhalla()
    osm_sha256 = prepare_tiles(osm, on_notice)
    return Provider(
        ValhallaRouter(osm_sha256, size),
        replace(record, osm_sha256=osm_sha256, truck=size._asdict()),
        f"Valhalla on {osm.name}",
        f"The roads suit a truck of {size.weight_t:.1f} t, {size.height_m:g} m high, "
        f"{size.width_m:g} m wide and {size.length_m:g} m long, as far as the map records limits. "
        "Set height_m, width_m and length_m in fleet.toml.",
    )
