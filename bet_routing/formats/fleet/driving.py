"""The tables `[drivers]` and `[conditions]` of fleet.toml."""

from bet_routing.formats.fleet.work import MINUTES
from bet_routing.formats.toml_keys import Keys, Range, given
from bet_routing.model import Conditions, Drivers
from bet_routing.model.problem.drivers import LAWS

_LUNCH_MIN = Range(0, 240, "It is in minutes: write half an hour as 30.")
_LEAST_LUNCH_MIN = 5
_FACTOR = Range(0.5, 5, "It is a factor: write 20% more as 1.2.")


def read_drivers(keys: Keys) -> Drivers:
    """The drivers' rules without the lunch window, which needs the day's clock."""
    rules = (keys.text("rules") or "none").lower()
    if rules not in (*LAWS, "none"):
        keys.fault("rules", 'must be "eu", "us" or "none".')
    lunch_min = keys.number("lunch_min", _LUNCH_MIN)
    if lunch_min and lunch_min < _LEAST_LUNCH_MIN:
        keys.fault("lunch_min", f"must be 0, or {_LEAST_LUNCH_MIN} or more. {_LUNCH_MIN.hint}")
    if "lunch_window" in keys and "lunch_min" not in keys:
        keys.fault("lunch_window", "it needs the length of the lunch too, as in lunch_min = 30.")
    return Drivers(**given(rules=rules if rules in LAWS else None, lunch_min=lunch_min))


def read_conditions(keys: Keys) -> Conditions:
    """How much worse than usual the day is planned to be."""
    values = given(
        travel_time_factor=keys.number("travel_time_factor", _FACTOR),
        energy_factor=keys.number("energy_factor", _FACTOR),
        window_margin_min=keys.number("window_margin_min", MINUTES),
    )
    keys.finish()
    return Conditions(**values)
