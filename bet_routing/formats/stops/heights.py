"""Say when the sites' heights cannot be used."""

from collections.abc import Sequence

from bet_routing.formats.faults import listed
from bet_routing.model import Site, Truck

LOWEST_M, HIGHEST_M = -500, 9_000


def cautions_on_heights(sites: Sequence[Site], trucks: Sequence[Truck]) -> list[str]:
    """Why a day that has some heights is planned as flat."""
    if all(site.elevation_m is None for site in sites):
        return []
    cautions, flat = [], "The day is planned as if it were flat, as there is no"
    if lacking := [site.id for site in sites if site.elevation_m is None]:
        cautions.append(
            f"{flat} height for {listed(lacking)}. Give every site an elevation_m, depots and "
            "chargers too."
        )
    if unweighed := [truck.name for truck in trucks if truck.consumption.curb_kg is None]:
        cautions.append(
            f"{flat} empty weight for the truck type {listed(unweighed)}. Add curb_kg to its "
            "[[trucks]] table in fleet.toml."
        )
    return cautions
