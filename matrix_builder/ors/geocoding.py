"""Addresses to coordinates through Pelias, with every doubtful match marked as such."""

import json
import re
from typing import Any, NamedTuple

from matrix_builder.cache import Cache
from matrix_builder.errors import NoSuchServiceError
from matrix_builder.ors.refusal import RefusalError
from matrix_builder.ors.routing import read_place
from matrix_builder.ors.server import Server
from matrix_builder.ors.session import Session
from matrix_builder.router import OnNotice, Place, ignore

_HOSTED_PER_MINUTE = 100
_CANDIDATES = 3
_MIN_CONFIDENCE = 0.8
_RIVAL_M = 1000.0
_EXACT_LAYERS = ("address", "venue")


class Match(NamedTuple):
    """The best answer for an address."""

    place: Place | None
    label: str = ""
    doubt: str = ""  # empty only if the match can be used unseen


class _Candidate(NamedTuple):
    """What matters of one result. The cache holds a JSON list of these fields."""

    lat: float
    lon: float
    label: str
    layer: str
    match_type: str
    confidence: float
    house_number: str

    @property
    def place(self) -> Place:
        return Place(self.lat, self.lon)


class Geocoder:
    """The geocoder at `/pelias/v1` under a server's address, or else under its host."""

    def __init__(
        self, server: Server, per_minute: int | None = None, on_notice: OnNotice = ignore
    ) -> None:
        self.scope = f"pelias {server.url}"
        per_minute = per_minute or (_HOSTED_PER_MINUTE if server.hosted else None)
        bases = dict.fromkeys([server, server.root])
        self._sessions = [Session(base, per_minute, on_notice) for base in bases]

    def find(self, address: str, near: Place | None, cache: Cache, refresh: bool = False) -> Match:
        """Look an address up, with a preference for results near a place."""
        focus = [round(near.lon, 1), round(near.lat, 1)] if near else None
        query = json.dumps([" ".join(address.casefold().split()), focus])
        candidates = None if refresh else _saved(cache.address(query))
        if candidates is None:
            candidates = self._search(address, focus)
            cache.save_address(query, json.dumps(candidates))
        if not candidates:
            return Match(None, doubt="the geocoder found nothing")
        best = candidates[0]
        return Match(best.place.rounded(), best.label, _doubt(address, best, candidates[1:]))

    def _search(self, address: str, focus: list[float] | None) -> list[_Candidate]:
        session = self._sessions[0]
        try:
            return session.call(
                lambda client: client.pelias_search(address, focus_point=focus, size=_CANDIDATES),
                lambda body: [_read_candidate(feature) for feature in body["features"]],
            )
        except RefusalError as refusal:
            if refusal.status == 400:  # this text cannot be parsed, but the next may be
                return []
            error = refusal.explained(session.server)
        if not isinstance(error, NoSuchServiceError) or len(self._sessions) == 1:
            raise error
        del self._sessions[0]
        return self._search(address, focus)


def _saved(answer: str | None) -> list[_Candidate] | None:
    try:
        return [_Candidate(*fields) for fields in json.loads(answer or "")]
    except (ValueError, TypeError):
        return None


def _read_candidate(feature: Any) -> _Candidate:
    facts = feature["properties"]
    place = read_place(feature["geometry"]["coordinates"])
    return _Candidate(
        place.lat,
        place.lon,
        label=str(facts.get("label") or facts.get("name") or ""),
        layer=str(facts.get("layer") or "unknown"),
        match_type=str(facts.get("match_type") or ""),
        confidence=float(facts.get("confidence") or 0),
        house_number=str(facts.get("housenumber") or ""),
    )


def _doubt(address: str, best: _Candidate, others: list[_Candidate]) -> str:
    """Confidence alone will not do: an unknown address often gives its town's centre."""
    if best.layer == "street":
        return "only the street was found, not the building"
    if best.layer not in _EXACT_LAYERS:
        return f"only the centre of a town or area was found ({best.layer})"
    if best.match_type == "fallback":
        return "the geocoder fell back on a part of the address"
    if not best.confidence >= _MIN_CONFIDENCE:
        return f"the geocoder's confidence is only {best.confidence:g}"
    number = re.search(r"\d+", best.house_number)
    if best.layer == "address" and number and number[0] not in re.findall(r"\d+", address):
        return f"the match has another house number, {best.house_number}"
    for other in others:
        if other.confidence >= best.confidence and other.place.metres_to(best.place) > _RIVAL_M:
            return f"another place matches as well: {other.label}"
    return ""
