"""The specifications and sections of a VRPLIB file.

The `vrplib` package drops the first number of each line, which loses a node of LKH-3's backhaul
list and the node numbers that a check needs; it also scales EXACT_2D by 1,000.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from bet_routing.formats.benchmark.plane import LARGEST
from bet_routing.formats.faults import quoted
from bet_routing.model import InputError
from bet_routing.model.problem.energy import Matrix

_SECTION = re.compile(r"(\w+)_SECTION\s*:?", re.IGNORECASE)


@dataclass
class VrplibText:
    """A file's parts, by their names in capitals and without `_SECTION`."""

    path: Path
    specifications: dict[str, str] = field(default_factory=dict)
    sections: dict[str, list[Matrix]] = field(default_factory=dict)  # the numbers of each line

    def error(self, problem: str) -> InputError:
        """A fault of this file."""
        return InputError(f"{self.path}: {problem}")

    def has(self, key: str) -> bool:
        """Whether there is a specification or a section of this name."""
        return key in self.specifications or key in self.sections

    def word(self, key: str) -> str:
        """A specification in capitals; empty if there is none."""
        return self.specifications.get(key, "").upper()

    def number(self, key: str, least: float, whole: bool = False) -> float | None:
        """A specification's number, if the file has it."""
        if key not in self.specifications:
            return None
        values = _numbers(self.specifications[key])
        if values is None or len(values) != 1 or values[0] < least or (whole and values[0] % 1):
            kind = "a whole number" if whole else "a number"
            raise self.error(f"{key} must be {kind}, {least:g} or more.")
        return float(values[0])

    def stream(self, section: str) -> Matrix:
        """A section's numbers, whatever lines they are on."""
        return np.concatenate([np.empty(0), *self.sections.get(section, ())])

    def nodes(self, section: str, size: int) -> list[int]:
        """The positions of the nodes that a section lists."""
        numbers = self.stream(section)
        numbers = numbers[:-1] if len(numbers) and numbers[-1] == -1 else numbers
        if not np.isin(numbers, np.arange(1, size + 1)).all():
            raise self.error(f"{section}_SECTION must list node numbers from 1 to {size}.")
        return [int(number) - 1 for number in numbers]

    def nodes_by_vehicle(self, section: str, count: int, size: int) -> list[frozenset[int]] | None:
        """For each vehicle, the positions of the nodes that its line lists."""
        if section not in self.sections:
            return None
        lines = sorted(self.sections[section], key=lambda line: line[0])
        nodes = np.concatenate([np.empty(0), *(line[1:] for line in lines)])
        numbered = [line[0] for line in lines] == list(range(1, count + 1))
        if not numbered or not np.isin(nodes, np.arange(1, size + 1)).all():
            raise self.error(
                f"{section}_SECTION needs a line for each of the vehicles 1 to {count}, with its "
                f"number and then node numbers from 1 to {size}."
            )
        return [frozenset(int(node) - 1 for node in line[1:]) for line in lines]

    def by_node(self, section: str, size: int, columns: int, noun: str = "nodes") -> Matrix | None:
        """A section with a line for each node or vehicle, in the order of their numbers."""
        if section not in self.sections:
            return None
        lines = sorted(self.sections[section], key=lambda line: line[0])
        numbered = [line[0] for line in lines] == list(range(1, size + 1))
        if not numbered or any(len(line) != columns + 1 for line in lines):
            raise self.error(
                f"{section}_SECTION needs a line for each of the {noun} 1 to {size}, with its "
                f"number and {columns} more. It has {len(lines)} lines."
            )
        return np.array(lines)[:, 1:]


def split_vrplib(text: str, path: Path) -> VrplibText:
    """Cut a file into its parts."""
    parts, section = VrplibText(path), None
    for number, written in enumerate(text.split("\n"), 1):
        line = written.strip()
        if line.upper() == "EOF":
            break
        if not line or line.startswith("#"):
            continue
        key, colon, value = line.partition(":")
        if found := _SECTION.fullmatch(line):
            section = parts.sections.setdefault(found[1].upper(), [])
        elif colon:
            parts.specifications[key.strip().upper()] = value.strip()
        elif section is not None and (values := _numbers(line)) is not None:
            section.append(values)
        else:
            raise InputError(
                f"{path}, line {number}: {quoted(line)} is not KEY : VALUE, the name of a section, "
                "or numbers within one."
            )
    return parts


def _numbers(line: str) -> Matrix | None:
    try:
        values = np.array(line.split(), dtype=np.float64)
    except ValueError:
        return None
    return values if (np.abs(values) <= LARGEST).all() else None
