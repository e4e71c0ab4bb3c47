"""The words that headers and cells use for our columns, units and kinds of site."""

from typing import NamedTuple

from bet_routing.formats.tables.table import header_key
from bet_routing.model import Kind
from bet_routing.model.units import KG_PER_LB


def _each(**groups: str) -> dict[str, str]:
    """Every spelling, with the name of its group."""
    return {word: name for name, words in groups.items() for word in (name, *words.split())}


_WEIGHT_UNITS = _each(kg="kgs kilo kilos kilogram kilograms", lb="lbs pound pounds", tonne="tonnes")
_TIME_UNITS = _each(min="mins minute minutes", s="sec secs second seconds", h="hr hrs hour hours")
FACTORS = {"kg": 1.0, "lb": KG_PER_LB, "tonne": 1000.0, "min": 1.0, "s": 1 / 60, "h": 60.0, "kw": 1}
"""What turns each unit into kilograms, minutes or kilowatts."""

_CLOCK_UNITS = _TIME_UNITS | dict.fromkeys(("hhmm", "hhmmss", "hmm", "time", "local", "24h"), "")
_DEGREES = dict.fromkeys(("deg", "degrees", "wgs84", "dd"), "")
UNITS = {
    "weight": _WEIGHT_UNITS,
    "service": _CLOCK_UNITS,
    "earliest": _CLOCK_UNITS,
    "latest": _CLOCK_UNITS,
    "window": _CLOCK_UNITS,
    "charger": {"kw": "kw"},
    "lat": _DEGREES,
    "lon": _DEGREES,
}
"""The spellings of the units that a column may have."""

# Within a group, a word that comes earlier wins over a later one in the same file.
_SYNONYMS = {
    "id": "stopid orderid orderno ordernumber ordernr order siteid locationid shipmentid jobid "
    "customerid stopno stopnumber reference ref stop",
    "type": "stoptype kind ordertype jobtype sitetype activity action servicetype",
    "weight": "grossweight totalweight orderweight cargoweight wt mass load demand",
    "service": "servicetime serviceduration stopduration stoptime dwell dwelltime unloadtime "
    "unloadingtime timeonsite duration",
    "earliest": "earliesttime earliestarrival earlieststart windowstart timewindowstart twstart "
    "windowopen windowopens windowfrom timefrom readytime ready opentime opens open notbefore "
    "starttime arr start from",
    "latest": "latesttime latestarrival lateststart windowend timewindowend twend windowclose "
    "windowcloses windowto timeto duetime due deadline closetime closes close notafter endtime "
    "duedate end until to",
    "window": "timewindow deliverywindow",
    "lat": "latitude",
    "lon": "longitude lng long",
    "address": "fulladdress streetaddress deliveryaddress address1 addressline1 street",
    "city": "town",
    "state": "province",
    "zip": "zipcode postcode postalcode",
    "country": "",
    "name": "customername sitename stopname customer company consignee",
    "priority": "prio",
    "charger": "chargerpower chargingpower charging",
}
FIELDS = tuple(_SYNONYMS)
_RANKED = {
    word: (field, rank)
    for field, words in _SYNONYMS.items()
    for rank, word in enumerate((field, *words.split()))
}
_BARE_UNITS = {"kg": "kg", "lb": "lb", "lbs": "lb", "pounds": "lb"}

_KINDS = _each(
    depot="begintrip warehouse hub base terminal yard",
    delivery="deliveries deliver dropoff drop linehaul del unload",
    pickup="pickups backhaul collection collect pu",
    charger="cs chargingstation chargestation charging charge station evse",
)


class Heading(NamedTuple):
    """What a header means."""

    field: str
    unit: str = ""
    rank: int = 0  # the lowest wins where several headers mean one field


def heading(header: str) -> Heading | None:
    """The meaning of a header in a stops file, if it has one."""
    key = header_key(header[:80])
    if key in _BARE_UNITS:
        return Heading("weight", _BARE_UNITS[key], len(_RANKED))
    for cut in range(len(key), 0, -1):
        if key[:cut] not in _RANKED:
            continue
        (field, rank), rest = _RANKED[key[:cut]], key[cut:]
        units = UNITS.get(field, {})
        if not rest or (rest == "s" and header[-2:].isalpha() and header[-1].islower()):
            return Heading(field, "", rank)  # a plural is not seconds
        for word in (rest, rest.removeprefix("in")):
            if word in units:
                return Heading(field, units[word], rank)
    return None


def kind_of(text: str) -> Kind | None:
    """The kind of site that a cell names, if any."""
    name = _KINDS.get(header_key(text))
    return Kind(name) if name else None
