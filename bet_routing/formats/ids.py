"""Find a site by an id that has been through a spreadsheet."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from bet_routing.formats.csv_out import unguarded


class Ids:
    """The position of each id in a list."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._exact = {id_: position for position, id_ in enumerate(ids)}
        self._loose = defaultdict(list)
        for id_, position in self._exact.items():
            self._loose[_loosely(id_)].append(position)

    def find(self, text: str) -> int | None:
        """The id as written or else the only one that `text` could be a changed form of."""
        for form in (text, unguarded(text)):
            if form in self._exact:
                return self._exact[form]
        alike = self._loose.get(_loosely(text), [])
        return alike[0] if len(alike) == 1 else None


def _loosely(text: str) -> str:
    """Without case, a guarding apostrophe, or the zeros that a number gains and loses."""
    text = unicodedata.normalize("NFKC", unguarded(text)).casefold()
    whole = re.fullmatch(r"(\d+)(\.0+)?", text)
    return (whole[1].lstrip("0") or "0") if whole else text
