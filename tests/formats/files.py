"""Write small days as files."""

import csv
import io
import shutil
from pathlib import Path

import openpyxl
import pytest

from bet_routing.formats import read_stops
from bet_routing.model import InputError

FORMAT1 = Path(__file__).parent / "format1"

CLEAN = [
    ["id", "type", "weight_kg", "service_min", "earliest", "latest", "charger_kw", "name"],
    ["depot", "depot", "", "", "07:00", "17:00", "", "Yard"],
    ["007", "delivery", "9000", "15", "08:00", "12:00", "", "Café, Olé"],
    ["A2", "pickup", "1250.5", "7.5", "", "13:30", "120", "Müller"],
    ["C", "charger", "", "", "", "", "60", "Plaza"],
]


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_xlsx(*, formats=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
        for cell, number_format in (formats or {}).items():
            sheet[cell].number_format = number_format
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def put(folder, name, content):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def stops_of(folder, content, **options):
    return read_stops(put(folder, "stops.csv", content), **options)


def copy_day(folder):
    return Path(shutil.copytree(FORMAT1 / "day", folder / "day"))


def refusal(read, *arguments, **options):
    """The message of the InputError that a reader must raise."""
    with pytest.raises(InputError) as raised:
        read(*arguments, **options)
    return str(raised.value)
