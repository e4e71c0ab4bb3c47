"""The quick way through a matrix as programs write it: a full rectangle of plain numbers."""

import io
from itertools import islice

import numpy as np
import pandas as pd

from bet_routing.formats.text import trimmed
from bet_routing.model.problem.energy import Matrix

_BLOCK_ROWS = 64


def split_plain(data: bytes, max_edge: int) -> tuple[list[str], list[str], Matrix] | None:
    """The first row, the first column below it, and the other numbers; None for any other file."""
    lines = io.BytesIO(data)
    first = lines.readline().removesuffix(b"\n").removesuffix(b"\r")
    width, height = first.count(b","), data.count(b"\n") - data.endswith(b"\n")
    if not (0 < width < max_edge and 0 < height < max_edge) or _is_unusual(first):
        return None
    left: list[str] = []
    inner = np.empty((height, width))
    try:
        top = [trimmed(cell) for cell in first.decode().split(",")]
        if not all(top[1:]):
            return None
        while block := list(islice(lines, _BLOCK_ROWS)):
            labels, values = _block(block, width)
            inner[len(left) : len(left) + len(labels)] = values
            left += labels
    except ValueError:
        return None  # the careful reader will cope, or name the cell
    return top, left, inner


def _is_unusual(text: bytes) -> bool:
    return any(mark in text for mark in (b'"', b";", b"\t", b"\0", b"\r"))


def _block(lines: list[bytes], width: int) -> tuple[list[str], Matrix]:
    lines = [line.removesuffix(b"\n").removesuffix(b"\r") for line in lines]
    if any(line.count(b",") != width or not line.strip(b", ") for line in lines):
        raise ValueError("not a rectangle")
    labels, _, values = zip(*(line.partition(b",") for line in lines), strict=True)
    # As one long column, since pandas pays for each column and a matrix has thousands.
    column = b"\n".join((b"value", *values, b"")).replace(b",", b"\n")
    if _is_unusual(column) or _is_unusual(b"".join(labels)):
        raise ValueError("not plain")
    frame = pd.read_csv(
        io.BytesIO(column),
        dtype=np.float64,
        skip_blank_lines=False,
        keep_default_na=False,
        na_values=[""],
    )
    numbers = frame.to_numpy().reshape(len(lines), width)
    return [trimmed(label.decode()) for label in labels], numbers
