"""Cover the unknown cells of a matrix with few requests, each within a limit on cells."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


class Block(NamedTuple):
    """One request: every pair of these rows and columns."""

    rows: Indices
    columns: Indices

    @property
    def cells(self) -> int:
        """The size that a server's limit applies to."""
        return len(self.rows) * len(self.columns)


def plan_blocks(missing: Mask, max_cells: int) -> list[Block]:
    """The best of three covers: fewest requests first, then fewest cells.

    Grouping rows by what they lack asks for no known cell, but takes a request for nearly every
    row once the cache holds many overlapping days. Then it is cheaper to ask for some cells again.
    """
    every = np.arange(len(missing))
    new = missing.diagonal()
    covers = (
        [_bounds(missing, rows) for rows in _rows_alike(missing)],
        [_bounds(missing, every[new]), _bounds(missing, every[~new])],
        [Block(every, every)],  # the grid of a first run, so a resumed run needs only its rest
    )
    plans = (
        [block for area in cover for block in _tiles(missing, area, max_cells)] for cover in covers
    )
    # A new order's own row and column are two requests, and beat one that repeats known cells.
    return min(plans, key=lambda plan: (max(len(plan), 2), sum(block.cells for block in plan)))


def _rows_alike(missing: Mask) -> list[Indices]:
    groups = defaultdict(list)
    for index, row in enumerate(missing):
        groups[np.packbits(row).tobytes()].append(index)
    return [np.array(rows) for rows in groups.values()]


def _bounds(missing: Mask, rows: Indices) -> Block:
    part = missing[rows]
    return Block(rows[part.any(axis=1)], np.flatnonzero(part.any(axis=0)))


def _tiles(missing: Mask, area: Block, max_cells: int) -> list[Block]:
    """Cut an area into a grid, and trim each tile to the rows and columns that it lacks."""
    if not area.cells:
        return []
    height, width = _tile_size(len(area.rows), len(area.columns), max_cells)
    tiles = []
    for top in range(0, len(area.rows), height):
        rows = area.rows[top : top + height]
        band = missing[rows]
        for left in range(0, len(area.columns), width):
            columns = area.columns[left : left + width]
            part = band[:, columns]
            if part.any():
                tiles.append(Block(rows[part.any(axis=1)], columns[part.any(axis=0)]))
    return tiles


def _tile_size(rows: int, columns: int, max_cells: int) -> tuple[int, int]:
    """The size that takes fewest tiles; of those the squarest, which costs a router least."""
    heights = np.arange(1, min(rows, max_cells) + 1)
    widths = np.minimum(max_cells // heights, columns)
    counts = np.ceil(rows / heights) * np.ceil(columns / widths)
    best = np.lexsort((heights + widths, counts))[0]
    return int(heights[best]), int(widths[best])
