"""Which solver honours which rule. A solver refuses by name what it cannot honour."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from bet_routing.model import Day, InputError, UnsupportedError

SOLVERS = ("hybrid", "ortools", "alns", "alns-nosa", "lns", "milp")

_LIMITED = {"ortools": "bet_routing.solvers.routing", "milp": "bet_routing.solvers.milp"}


class Feature(NamedTuple):
    """A rule beyond the paper's."""

    title: str
    applies: Callable[[Day], bool]


FEATURES = {
    "reserve": Feature(
        "a reserve (reserve_soc)", lambda day: any(t.reserve_soc > 0 for t in day.trucks)
    ),
    "part_charged_start": Feature(
        "a part-charged start (start_soc)", lambda day: any(t.start_soc < 1 for t in day.trucks)
    ),
    "several_stops": Feature(
        "several charging stops (max_stops)",
        lambda day: bool(day.chargers) and day.charging.stop_limit > 1,
    ),
    "site_power": Feature(
        "each site's own power (charger_kw)",
        lambda day: len({day.sites[site].charger_kw for site in day.chargers}) > 1,
    ),
    "charge_curve": Feature(
        "a charging curve (charge_curve)",
        lambda day: bool(day.chargers) and any(t.charge_curve for t in day.trucks),
    ),
    "while_serving": Feature(
        "charging while serving (while_serving)",
        lambda day: day.charging.while_serving and any(day.sites[i].is_order for i in day.chargers),
    ),
    "mixed_fleet": Feature("a mixed fleet ([[trucks]])", lambda day: len(day.trucks) > 1),
    "road_speeds": Feature(
        "each leg's own speed (road_speeds)",
        lambda day: any(t.rates.drag_kwh_per_km for t in day.trucks),
    ),
    "auxiliary_power": Feature(
        "auxiliary power (auxiliary_kw)", lambda day: any(t.auxiliary_kw for t in day.trucks)
    ),
    "priorities": Feature(
        "priorities (priority)", lambda day: len({day.sites[i].priority for i in day.orders}) > 1
    ),
    "pickup_only_routes": Feature(
        "no routes of pickups alone (pickup_only_routes)",
        lambda day: not day.rules.pickup_only_routes,
    ),
    "use_all_trucks": Feature(
        "using every truck (use_all_trucks)", lambda day: day.rules.use_all_trucks
    ),
    "fewest_trucks": Feature(
        "fewest trucks first (fewest_trucks)", lambda day: day.rules.fewest_trucks
    ),
    "start_from": Feature("starting from a plan (--start-from)", lambda _: False),
}


def check_support(day: Day, solver: str, *, starts_from_plan: bool = False) -> None:
    """Raise an error that names each rule of this day that the solver cannot honour."""
    if solver not in SOLVERS:
        raise InputError(f"There is no solver {solver}. Choose from: {', '.join(SOLVERS)}.")
    if solver not in _LIMITED:
        return
    lacks = import_module(_LIMITED[solver]).UNSUPPORTED
    if faults := [
        f"The {solver} solver cannot honour {feature.title}. Leave it out, or use --solver hybrid."
        for name, feature in FEATURES.items()
        if name in lacks and (feature.applies(day) or (name == "start_from" and starts_from_plan))
    ]:
        raise UnsupportedError(faults)
