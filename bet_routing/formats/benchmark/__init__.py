"""The field's benchmark files, recognised by their content."""

import re
from collections.abc import Callable
from pathlib import Path

from bet_routing.formats.benchmark.electric import read_peng, read_schneider
from bet_routing.formats.benchmark.vrplib_file import read_vrplib
from bet_routing.formats.limits import MAX_BENCHMARK_BYTES
from bet_routing.formats.text import read_head, read_text
from bet_routing.model import Day, InputError

_READERS: tuple[tuple[str, Callable[[str, Path], Day]], ...] = (
    (r"^\s*StringID\s+Type\s+x\s+y\s", read_schneider),
    (r"^\W*ID\W+Type\W+x\W+y\W+demand\W+ReadyTime\W+Due\w+\W+ServiceTime\W+Q\W", read_peng),
    (r"^\s*(DIMENSION\s*:|EDGE_WEIGHT_TYPE\s*:|NODE_COORD_SECTION)", read_vrplib),
)


def is_benchmark(path: Path) -> bool:
    """Whether a file begins as one of the benchmark formats does."""
    return _reader(path) is not None


def read_benchmark(path: Path) -> Day:
    """A benchmark instance as a day, under the rules of its set."""
    reader = _reader(path)
    if reader is None:
        raise InputError(f"{path} is in none of the benchmark formats.")
    return reader(read_text(path, MAX_BENCHMARK_BYTES), path)


def _reader(path: Path) -> Callable[[str, Path], Day] | None:
    head, flags = read_head(path), re.IGNORECASE | re.MULTILINE
    return next((reader for start, reader in _READERS if re.search(start, head, flags)), None)
