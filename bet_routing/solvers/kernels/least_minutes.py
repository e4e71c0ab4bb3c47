"""The time of a leg by way of chargers, where that is quicker than driving straight.

The search tests windows with these times first. A route that keeps its windows only because of them
goes to the labelling, which finds the stops or refuses the route.
"""

import numpy as np

from bet_routing.model import Day
from bet_routing.model.scheduling.short_cuts import is_late_alone
from bet_routing.model.units import TOLERANCE
from bet_routing.solvers.kernels.runtime.records import Floats

_MOST_WORK = 2e8  # additions


def with_short_cuts(day: Day, minutes: Floats, everywhere: bool) -> Floats:
    """The least minutes of each leg; `minutes` itself if no short cut matters.

    Each short cut slows the search. So unless `everywhere`, only the legs to and from orders that
    are late on a direct trip of their own are looked at.
    """
    if not day.chargers or not day.charging.stop_limit:
        return minutes
    late = [i for i in day.orders if everywhere or is_late_alone(day, i)]
    sites = late[: int(_MOST_WORK / len(day.chargers) / len(minutes))]
    leaving, arriving = _by_chargers(day, minutes, sites), _by_chargers(day, minutes.T, sites)
    if (leaving == minutes[sites]).all() and (arriving == minutes.T[sites]).all():
        return minutes
    least = minutes.copy()
    least[sites] = leaving
    least[:, sites] = np.minimum(least[:, sites], arriving.T)
    return least


def _by_chargers(day: Day, minutes: Floats, origins: list[int]) -> Floats:
    """The rows of some origins, with each way through chargers that is quicker."""
    direct, least = minutes[origins], minutes[origins]
    for _ in range(int(min(day.charging.stop_limit, len(day.chargers)))):
        before = least.copy()
        for site in day.chargers:
            plug_min = day.sites[site].terms(charging=True)[2]
            np.minimum(least, before[:, [site]] + plug_min + minutes[site], out=least)
        if not (least < before - TOLERANCE).any():
            break
    return np.where(least < direct - TOLERANCE, least, direct)
