"""Valhalla's routing graph, built once for each OpenStreetMap file and kept in the cache."""

import hashlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from matrix_builder.cache import cache_folder
from matrix_builder.errors import ServiceError, SetupError
from matrix_builder.router import OnNotice, ignore

_UNUSED_DATA = (
    "traffic_extract", "admin", "landmarks", "timezone", "transit_dir", "transit_feeds_dir",
)  # fmt: skip
_MAX_MATRIX_M = 1_500_000.0


def load_valhalla() -> Any:
    """The optional package."""
    try:
        import valhalla
    except ImportError:
        old = sys.version_info < (3, 12)
        python = "Python 3.12 or later, and there " if old else ""
        raise SetupError(
            f"Offline routing needs {python}pyvalhalla: pip install 'bet-routing[valhalla]'."
        ) from None
    return valhalla


def tile_folder(osm_sha256: str) -> Path:
    """Where the graph of a file is, or would be."""
    return cache_folder() / "valhalla" / f"{osm_sha256[:32]}-{load_valhalla().__version__}"


def configuration(tiles: Path) -> dict[str, Any]:
    """Valhalla's settings for a folder of tiles. They name no other data and no host."""
    config: dict[str, Any] = load_valhalla().get_config(tile_extract="", tile_dir=tiles)
    config["mjolnir"].update(dict.fromkeys(_UNUSED_DATA, ""))
    config["additional_data"]["elevation"] = ""
    config["service_limits"]["truck"]["max_matrix_distance"] = _MAX_MATRIX_M
    # Without it, a stop on a road that is closed to through traffic can seem cut off.
    config["thor"]["costmatrix"]["allow_second_pass"] = True
    return config


def prepare_tiles(osm: Path, on_notice: OnNotice = ignore) -> str:
    """Build the graph of a file unless it exists. Returns the file's SHA-256, which names it."""
    if not osm.is_file():
        raise SetupError(f"{osm}: there is no such file. Give --osm a map in .osm.pbf form.")
    with osm.open("rb") as file:
        if b"OSMHeader" not in file.read(64):
            raise SetupError(f"{osm} is not an OpenStreetMap file in .osm.pbf form.")
        file.seek(0)
        osm_sha256 = hashlib.file_digest(file, "sha256").hexdigest()
    folder = tile_folder(osm_sha256)
    if not folder.is_dir():
        on_notice(f"Building the road graph of {osm}. This is done once for each map.")
        _build(osm, folder)
    return osm_sha256


def _build(osm: Path, folder: Path) -> None:
    """Build aside and rename, so that no run ever sees half a graph."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    builder = load_valhalla().PYVALHALLA_DIR / "bin" / "valhalla_build_tiles"
    with tempfile.TemporaryDirectory(prefix="building-", dir=folder.parent) as scratch:
        tiles, config = Path(scratch, "tiles"), Path(scratch, "config.json")
        tiles.mkdir()
        config.write_text(json.dumps(configuration(tiles)))
        run = subprocess.run(
            [builder, "-c", config, osm.absolute()], capture_output=True, errors="replace"
        )
        reason = run.stderr.strip().rpartition("\n")[2].strip()
        if "PBF error" in reason or (run.returncode == 0 and not any(tiles.rglob("*.gph"))):
            raise SetupError(f"{osm} is damaged or holds no roads. Download it again.")
        if run.returncode:
            raise ServiceError(
                f"Valhalla could not build the road graph of {osm} "
                f"({reason or f'exit code {run.returncode}'}). Check that the file holds roads "
                "and that there is enough memory and disk, or use a smaller map."
            )
        try:
            tiles.rename(folder)
        except OSError:
            if not folder.is_dir():  # otherwise another run has built it meanwhile
                raise
