"""What routing must know of a country, which a map of one city or region does not say."""

from importlib import resources

from matrix_builder.router import Place

NO_COUNTRY = "ZZ"  # ISO 3166 leaves this code free; here it stands for the open sea

_LEFT_HAND = (
    "AG AI AU BB BD BM BN BS BT BW CC CK CX CY DM FJ FK GB GD GG GS GY HK ID IE IM IN JE JM JP KE "
    "KI KN KY LC LK LS MO MS MT MU MV MW MY MZ NA NF NP NR NU NZ PG PK PN SB SC SG SH SR SZ TC TH "
    "TK TL TO TT TV TZ UG VC VG VI WS ZA ZM ZW"
)
_UNITED_STATES = "US AS GU MP PR VI"  # with its territories


def country_of(place: Place) -> str:
    """The ISO 3166 code of the country, found offline through the place's time zone."""
    import tzfpy

    zone = tzfpy.get_tz(place.lon, place.lat)
    table = (resources.files("tzdata") / "zoneinfo" / "zone.tab").read_text("utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return next((row[0] for row in rows if row[2] == zone), NO_COUNTRY)


def drives_on_left(country: str) -> bool:
    """Whether traffic keeps to the left there."""
    return country in _LEFT_HAND.split()


def has_us_limits(country: str) -> bool:
    """Whether weight limits there are posted in pounds and short tons."""
    return country in _UNITED_STATES.split()
