"""The files of the day on the board. No name of a file is ever taken from a request."""

import datetime as dt
import hashlib
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from bet_routing.formats.atomic import write_files
from bet_routing.formats.benchmark import is_benchmark
from bet_routing.formats.folder import fleet_path, stops_path
from bet_routing.formats.tables.table import is_workbook
from bet_routing.model import InputError

_INPUTS = (
    "stops.", "fleet.toml", "distances.", "durations.", "betvrpb", "geocoded.", "roads.", "heights."
)  # fmt: skip
_MADE_FROM_THE_PLAN = ("stops.csv", "report.html", "routes.geojson")


class DayFolder:
    """A day's folder, or the folder of a stops file that was named."""

    def __init__(self, day: Path) -> None:
        if day.is_file() and is_benchmark(day):
            raise InputError(f"{day} is a benchmark file. The board takes a day of orders.")
        self.day = day.resolve()
        self.path = self.day if day.is_dir() else self.day.parent
        self.out = self.path / "out"
        self.plan = self.out / "plan.json"

    @property
    def stops(self) -> Path | None:
        """The stops file, if there is just one."""
        with suppress(InputError):
            return stops_path(self.day)
        return None

    @property
    def fleet(self) -> Path:
        """Where the fleet file is, or would be."""
        return fleet_path(self.path / "stops.csv", None) or self.path / "fleet.toml"

    @property
    def input_stamp(self) -> str:
        """Changes whenever a file that the day is read from does."""
        files = sorted(self.path.iterdir())
        return _stamp(f for f in files if f == self.day or f.name.lower().startswith(_INPUTS))

    @property
    def stamp(self) -> str:
        """Changes whenever the day or its plan does."""
        return f"{self.input_stamp}-{_stamp([self.plan])}"

    def shortened(self, message: str) -> str:
        """A message with this folder's files under their bare names."""
        return message.replace(f"{self.path}{os.sep}", "")

    def replace_stops(self, data: bytes) -> None:
        """Put an export in place. A copy of the one before it goes into `earlier`."""
        old, new = self.stops, self.path / ("stops.xlsx" if is_workbook(data) else "stops.csv")
        for path in {old, new}:
            if path and path.exists():
                names = (f"{path.stem}-{number}{path.suffix}" for number in count(1))
                copy = _first_free(self.path / "earlier", names)
                write_files({copy: path.read_bytes()})
        write_files({new: data})
        if old and old != new and self.day == self.path:
            old.unlink()
        self.day = self.path

    def replace_plan(self, text: bytes) -> None:
        """Write plan.json in one step. Sheets of the plan before must not outlive it."""
        for name in _MADE_FROM_THE_PLAN:
            (self.out / name).unlink(missing_ok=True)
        write_files({self.plan: text})


def new_folder(parent: Path) -> Path:
    """Make a folder named after today."""
    today = f"day-{dt.date.today()}"
    folder = _first_free(parent, (today if n == 1 else f"{today}-{n}" for n in count(1)))
    folder.mkdir()
    return folder


def try_reading(data: bytes, shown_name: str, read: Callable[[Path], object]) -> None:
    """Raise what a reader would find in a file of this content, before it replaces a sound one."""
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "upload")
        path.write_bytes(data)
        try:
            read(path)
        except InputError as error:
            raise InputError(f.replace(str(path), shown_name) for f in error.faults) from None


def _first_free(folder: Path, names: Iterable[str]) -> Path:
    return next(folder / name for name in names if not os.path.lexists(folder / name))


def _stamp(paths: Iterable[Path]) -> str:
    marks = []
    for path in paths:
        with suppress(FileNotFoundError):
            status = path.stat()
            marks.append((path.name, status.st_ino, status.st_size, status.st_mtime_ns))
    return hashlib.sha256(ascii(marks).encode()).hexdigest()[:16]
