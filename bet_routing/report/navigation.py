"""The way to a stop, as a link for a phone and as a QR code for paper."""

import base64
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote_plus

import numpy as np

from bet_routing.model import Site

# A web link, as an iPhone's camera does not open `geo:` ones.
_LINK = "https://www.google.com/maps/dir/?api=1&destination="
_MOST_CODE_BYTES = 230  # a code for more would be too large for a row of the sheet


class Directions(NamedTuple):
    """`code` is the link as a QR code: a bit for each module, row by row, in base64."""

    link: str
    code: str  # empty if the link is too long


def destination(site: Site) -> str:
    """The coordinates, or else the address; empty if the site has neither."""
    if site.lat is None or site.lon is None:
        return " ".join(site.address.split())
    return f"{site.lat:.6f},{site.lon:.6f}"


def directions(site: Site) -> Directions | None:
    """Nothing of the site but its destination goes into the link."""
    if not (place := destination(site)):
        return None
    link = _LINK + quote_plus(place, safe=",", errors="replace")
    return Directions(link, _qr_code(link) if len(link) <= _MOST_CODE_BYTES else "")


@lru_cache(maxsize=64)  # every route ends at the depot
def _qr_code(text: str) -> str:
    import zxingcpp

    # Trying all eight masks would take three times as long, and a scanner reads any of them.
    code = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.QRCode, ec_level="L", data_mask=2)
    dark = np.asarray(code.to_image(add_quiet_zones=False)) == 0
    return base64.b64encode(np.packbits(dark).tobytes()).decode()
