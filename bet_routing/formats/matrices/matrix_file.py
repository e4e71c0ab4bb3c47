"""Read a matrix of distances or durations, and put it in the order of a day's sites."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bet_routing.formats.faults import Faults, listed
from bet_routing.formats.matrices.grid import Grid, is_no_road, read_grid, row_values
from bet_routing.formats.tables.ids import Ids
from bet_routing.formats.tables.numbers import is_number
from bet_routing.formats.tables.table import Row
from bet_routing.model import InputError
from bet_routing.model.problem.energy import Matrix

_NO_ROAD_FROM = 1e9  # what programs write for "unreachable" when they must write a number


class _Layout(NamedTuple):
    values: Matrix
    numbers: list[int]  # each row's number in the file
    origins: list[str] | None = None
    destinations: list[str] | None = None


def read_matrix(path: Path, ids: Sequence[str] | None, rows: Sequence[int] = ()) -> Matrix:
    """The matrix between `ids`, infinite where there is no road.

    `rows` are the ids' rows in the stops file, whose order an unlabelled matrix follows. Without
    `ids` the file is only checked by itself.
    """
    layout = _layout(read_grid(path), ids or ())
    faults, values = Faults(), layout.values
    first_column = 1 if layout.origins is None else 2
    for row in np.flatnonzero((values < 0).any(axis=1)):
        column = int(np.argmax(values[row] < 0))
        faults.add(
            f"{path}, row {layout.numbers[row]}, column {first_column + column}: "
            f"{values[row, column]:g} is negative. An empty cell means no road."
        )
    if ids is not None:
        with faults.gathering():
            origins, destinations = _positions(layout, path, ids, rows)
            if not origins == destinations == list(range(max(values.shape))):
                values = values[np.ix_(origins, destinations)]
            values[~(values < _NO_ROAD_FROM)] = np.inf
            np.fill_diagonal(values, 0.0)
    faults.check()
    return values


def _layout(grid: Grid, ids: Sequence[str]) -> _Layout:
    """Tell labels from numbers, by the shape and by what the edges hold."""
    top, left, inner = grid.top.cells, grid.left, grid.inner
    height, width = len(left) + 1, inner.shape[1] + 1
    if len(top) == width - 1 and height == width and set(top) == set(left):
        return _Layout(inner, grid.numbers, left, top)  # no corner cell, as R writes it
    known, corner = Ids(ids), top[0]
    names_rows = _are_labels(left, known)
    is_header = len(top) == width and (_are_labels(top, known) or not _is_zero(corner))
    if height == width + 1 and is_header and (not names_rows or _is_zero(left[0])):
        return _Layout(_with_left(grid), grid.numbers, None, top)
    numbers = [grid.top.number, *grid.numbers]
    starts_at_diagonal = not top[1:] or _is_zero(top[1])
    if height == width - 1 and names_rows and starts_at_diagonal and corner:
        return _Layout(np.vstack([_top_values(grid, 1), inner]), numbers, [corner, *left])
    if is_no_road(corner):
        labelled = names_rows or (top[1:] == left and not np.isnan(inner.diagonal()).all())
    else:
        labelled = not is_number(corner) or (names_rows and (height != len(ids) or top[1:] == left))
    if labelled:
        return _Layout(inner, grid.numbers, left, top[1:] + [""] * (width - len(top)))
    return _Layout(np.vstack([_top_values(grid, 0), _with_left(grid)]), numbers)


def _is_zero(cell: str) -> bool:
    return not cell.strip("0.,")


def _are_labels(cells: Sequence[str], known: Ids) -> bool:
    words = sum(
        known.find(cell) is not None or not (is_number(cell) or is_no_road(cell)) for cell in cells
    )
    return 2 * words > len(cells) or (len(cells) > 1 and _counts_up(cells))


def _counts_up(cells: Sequence[str]) -> bool:
    return any(list(cells) == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def _top_values(grid: Grid, skipped: int) -> Matrix:
    faults = Faults()
    cells = grid.top.cells + [""] * (grid.inner.shape[1] + 1 - len(grid.top.cells))
    row = Row(grid.top.number, cells[skipped:])
    values = row_values(row, skipped + 1, grid.mark, grid.path, faults)
    faults.check()
    return values


def _with_left(grid: Grid) -> Matrix:
    faults = Faults()
    rows = (Row(number, [cell]) for number, cell in zip(grid.numbers, grid.left, strict=True))
    column = np.array([row_values(row, 1, grid.mark, grid.path, faults)[0] for row in rows])
    faults.check()
    return np.column_stack([column, grid.inner])


def _positions(
    layout: _Layout, path: Path, ids: Sequence[str], rows: Sequence[int]
) -> tuple[list[int], list[int]]:
    """The row and the column of each site."""
    in_file_order = [int(rank) for rank in np.argsort(np.argsort(rows))]
    file_ids = [id_ for _, id_ in sorted(zip(rows, ids, strict=True))]
    origins, destinations = (
        None if labels is None or _are_positions(labels, file_ids) else labels
        for labels in (layout.origins, layout.destinations)
    )
    height, width = layout.values.shape
    if origins and destinations:
        return _by_label(origins, path, ids, "row"), _by_label(destinations, path, ids, "column")
    one_edge = origins or destinations
    if one_edge and height == width:
        positions = _by_label(one_edge, path, ids, "row")
        return positions, positions
    if (height, width) != (len(ids), len(ids)):
        raise InputError(
            f"{path} is {height} by {width}, but the stops file has {len(ids)} sites, so its size "
            f"must be {len(ids)} by {len(ids)}. Run `bet-routing matrix` to make it again."
        )
    return in_file_order, in_file_order


def _are_positions(labels: Sequence[str], file_ids: Sequence[str]) -> bool:
    """Whether labels such as 0, 1, 2 only count the rows, and cannot be taken for ids."""
    in_step = len(labels) == len(file_ids) and _counts_up(file_ids)
    known = Ids(file_ids)
    unrelated = all(known.find(label) is None for label in labels)
    return _counts_up(labels) and (unrelated or in_step)


def _by_label(labels: Sequence[str], path: Path, ids: Sequence[str], edge: str) -> list[int]:
    site_of = Ids(ids).find_each(labels)
    sites = [site_of[label] for label in labels]
    repeated = [ids[site] for site, n in Counter(sites).items() if site is not None and n > 1]
    if repeated:
        raise InputError(f"{path} has more than one {edge} for {listed(repeated)}. Keep one.")
    position_of = {site: position for position, site in enumerate(sites)}
    if missing := [id_ for site, id_ in enumerate(ids) if site not in position_of]:
        raise InputError(
            f"{path} has no {edge} for {listed(missing)}. "
            "Run `bet-routing matrix` to bring it up to date with the stops."
        )
    return [position_of[site] for site in range(len(ids))]
