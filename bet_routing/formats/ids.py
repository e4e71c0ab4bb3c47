"""Find a site by an id that has been through a spreadsheet."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from bet_routing.formats.csv_out import unguarded


class Ids:
    """The position of each id in a list."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._exact = {id_: position for position, id_ in enumerate(ids)}

    @cached_property
    def _loose(self) -> dict[str, list[int]]:
        positions = defaultdict(list)
        for id_, position in self._exact.items():
            positions[_loosely(id_)].append(position)
        return positions

    def find(self, text: str) -> int | None:
        """The id as written or else the only one that `text` could be a changed form of."""
        exact = text if text in self._exact else unguarded(text)
        if exact in self._exact:
            return self._exact[exact]
        alike = self._loose.get(_loosely(text), [])
        return alike[0] if len(alike) == 1 else None


def _loosely(text: str) -> str:
    """Without case, a guarding apostrophe, or the zeros that a number gains and loses."""
    text = unicodedata.normalize("NFKC", unguarded(text)).casefold()
    whole = re.fullmatch(r"(\d+)(\.0+)?", text)
    return (whole[1].lstrip("0") or "0") if whole else text
