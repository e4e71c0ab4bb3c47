"""`--stress` and its settings."""

import functools
from typing import Any

import click

from bet_routing.cli.options import Command

# Each flag with its field of StressSettings, which checks the values.
_FLAGS = (
    ("travel", "travel_spread", float, "Spread of travel times [0.15, illustrative]."),
    ("service", "service_spread", float, "Spread of service times [0.25, illustrative]."),
    ("energy", "energy_spread", float, "Spread of consumption [0.1, illustrative]."),
    ("shared", "shared", float, "Share of each variance that lasts all day [0.5]."),
    ("replays", "replays", int, "Number of replays [2000]."),
    ("seed", "seed", int, "Random seed of the replays [0]."),
)


def stress_options(command: Command) -> Command:
    """Add the flags to a command, which gets `stress`: the settings, or None without any flag."""

    @functools.wraps(command)
    def gathered(stress: bool, **given: Any) -> Any:
        from bet_routing.risk import StressSettings

        values = {field: given.pop(f"stress_{flag}") for flag, field, *_ in _FLAGS}
        chosen = {field: value for field, value in values.items() if value is not None}
        return command(stress=StressSettings(**chosen) if stress or chosen else None, **given)

    decorated: Command = gathered
    for flag, _, kind, words in reversed(_FLAGS):
        metavar = "N" if kind is int else "SHARE"
        decorated = click.option(f"--stress-{flag}", type=kind, metavar=metavar, help=words)(
            decorated
        )
    words = "Replay the plan on random days, for the chances of being late or running empty."
    return click.option("--stress", is_flag=True, help=words)(decorated)
