"""Find a site by an id that has been through a spreadsheet."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from bet_routing.formats.tables.csv_out import unguarded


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
        if (position := self._as_written(text)) is not None:
            return position
        alike = self._loose.get(_loosely(text), [])
        return alike[0] if len(alike) == 1 else None

    def find_each(self, texts: Iterable[str]) -> dict[str, int | None]:
        """Like `find`, but a cancelled `7` does not pass for `007` where that is written too."""
        written = {text: self._as_written(text) for text in texts}
        taken = set(written.values())
        alike = {text: self.find(text) for text, position in written.items() if position is None}
        return written | {text: found for text, found in alike.items() if found not in taken}

    def _as_written(self, text: str) -> int | None:
        return self._exact.get(text if text in self._exact else unguarded(text))


def _loosely(text: str) -> str:
    """Without case, a guarding apostrophe, or the zeros that a number gains and loses."""
    text = unicodedata.normalize("NFKC", unguarded(text)).casefold()
    whole = re.fullmatch(r"(\d+)(\.0+)?", text)
    return (whole[1].lstrip("0") or "0") if whole else text
