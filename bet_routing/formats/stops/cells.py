"""Read the cells of a stops file, noting a fault for each that cannot be read."""

import re
from collections.abc import Callable, Mapping
from typing import TypeVar

from bet_routing.formats.faults import CellError, Faults, quoted
from bet_routing.formats.stops.columns import Column
from bet_routing.formats.stops.windows import Moment, Window
from bet_routing.formats.tables.clock import parse_clock
from bet_routing.formats.tables.numbers import (
    decimal_mark,
    is_blank,
    is_number,
    parse_number,
    split_unit,
)
from bet_routing.formats.tables.table import Row, Table
from bet_routing.formats.tables.vocabulary import FACTORS, UNITS

T = TypeVar("T")

_NUMERIC = ("weight", "service", "earliest", "latest", "charger")
_LARGEST = 1e9
_SPAN = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")
_RANGE = re.compile(r"\s+(?:to|-)\s+|\s*[\u2013\u2014]\s*|^([^-]*)-([^-]*)$")
_DEGREES = re.compile(r"(.*?)\s*°?\s*([NSEW]?)", re.DOTALL)


class Cells:
    """A table's cells by field. A cell that is empty or at fault reads as None."""

    def __init__(self, table: Table, columns: Mapping[str, Column], faults: Faults) -> None:
        self.table, self.columns, self.faults = table, columns, faults
        self.units_seen: set[str] = set()
        self._asked: set[str] = set()
        self._marks = _decimal_marks(table, columns)

    def text(self, row: Row, field: str) -> str:
        """A cell as written."""
        return row.cells[self.columns[field].position] if field in self.columns else ""

    def fault(self, row: Row, field: str, problem: str) -> None:
        """Note what is wrong with a cell's value."""
        place = self.table.place(row.number, self.columns[field].position)
        text = self.text(row, field)
        self.faults.add(f"{place}: {quoted(text) if text else 'the cell'} {problem}")

    def amount(self, row: Row, field: str) -> float | None:
        """A weight in kg, a time in minutes or a power in kW, which cannot be negative."""
        value = self._read(row, field, lambda text: self._amount(text, field))
        if value is not None and value < 0:
            self.fault(row, field, "is negative. Write 0 or more.")
            return None
        return value

    def whole(self, row: Row, field: str) -> int | None:
        """A whole number."""
        return self._read(row, field, _whole)

    def degrees(self, row: Row, field: str) -> float | None:
        """A latitude or longitude."""
        return self._read(row, field, lambda text: _degrees(text, "NS" if field == "lat" else "EW"))

    def window(self, row: Row) -> Window:
        """The times of a row, from two columns or from one such as `8:00-12:00`."""
        earliest = self._read(row, "earliest", lambda text: self._moment(text, "earliest"))
        latest = self._read(row, "latest", lambda text: self._moment(text, "latest"))
        if earliest is None and latest is None:
            earliest, latest = self._read(row, "window", self._range) or (None, None)
        return Window(self.table.place(row.number), earliest, latest)

    def _read(self, row: Row, field: str, parse: Callable[[str], T]) -> T | None:
        text = self.text(row, field)
        try:
            return None if is_blank(text) else parse(text)
        except CellError as error:
            self.fault(row, field, str(error))
            return None

    def _amount(self, text: str, field: str) -> float | None:
        if field == "service" and (span := _SPAN.fullmatch(text)):
            return 60 * int(span[1]) + int(span[2]) + int(span[3] or 0) / 60
        number, word = split_unit(text)
        value = parse_number(number, self._marks.get(field))
        unit = UNITS[field].get(word) if word else self.columns[field].unit
        if word and not unit:
            units = ", ".join(dict.fromkeys(filter(None, UNITS[field].values())))
            raise CellError(f"has a unit that is not known here. Use one of {units}.")
        if abs(value) > _LARGEST:
            raise CellError("is too large.")
        if not unit and value:
            self._ask_unit(field)
            return None
        if not unit:
            return 0.0
        self.units_seen.add(unit)
        return value / 60 if unit == "s" else value * FACTORS[unit]

    def _ask_unit(self, field: str) -> None:
        if field in self._asked:
            return
        self._asked.add(field)
        header = quoted(self.table.header[self.columns[field].position])
        if field == "weight":
            remedy = "Head it weight_kg or weight_lb, or pass --weight-unit kg or lb."
        elif field == "charger":
            remedy = "Head it charger_kw, and give each charger's power."
        elif field == "service":
            remedy = "Head it service_min, or pass --time-unit min or s."
        else:
            remedy = (
                "Write clock times such as 08:30. For minutes after the start of the shift, "
                f"head it {field}_min or pass --time-unit min."
            )
        self.faults.add(f"{self.table.path}: the column {header} has numbers but no unit. {remedy}")

    def _moment(self, text: str, field: str) -> Moment:
        number, word = split_unit(text)
        if is_number(number) and (not word or UNITS[field].get(word) in ("min", "s")):
            if re.fullmatch(r"0\d[0-5]\d", text) and int(text):
                raise CellError(f"looks like a clock time. Write it as {text[:2]}:{text[2:]}.")
            return self._amount(text, field)
        if is_number(number) and self.columns[field].unit == UNITS[field].get(word) == "h":
            return self._amount(text, field)
        return parse_clock(text)

    def _range(self, text: str) -> tuple[Moment, Moment]:
        ends = [end.strip() for end in _RANGE.split(text[:200]) if end and end.strip()]
        if len(ends) != 2:
            raise CellError("is not a window. Write it as 08:00-12:00.")
        return self._moment(ends[0], "window"), self._moment(ends[1], "window")


def _decimal_marks(table: Table, columns: Mapping[str, Column]) -> dict[str, str | None]:
    """Each column's decimal mark: as it shows, or as the file shows, or as commas imply."""
    cells = {field: table.column(columns[field].position) for field in _NUMERIC if field in columns}
    shown = decimal_mark(cell for column in cells.values() for cell in column)
    if not shown and "lat" in columns:
        shown = decimal_mark(table.column(columns["lat"].position))
        if shown == "." and table.delimiter == ";":
            shown = None  # coordinates get pasted with points into sheets that use commas
    usual = shown or ("." if table.delimiter == "," else None)
    return {field: decimal_mark(column) or usual for field, column in cells.items()}


def _whole(text: str) -> int:
    value = parse_number(text, ".") if is_number(text) else 0.5
    if not value.is_integer() or abs(value) > _LARGEST:
        raise CellError("is not a whole number. A higher number is served first.")
    return int(value)


def _degrees(text: str, sides: str) -> float:
    found = _DEGREES.fullmatch(text[:80])
    number, side = found.groups() if found else (text, "")
    if not is_number(number) or side not in sides or (side and "-" in number):
        raise CellError("is not in decimal degrees, such as -117.396.")
    value = parse_number(number, "," if "," in number else ".")
    return -value if side in ("S", "W") else value
