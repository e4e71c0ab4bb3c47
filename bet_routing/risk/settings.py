"""How far the replayed days stray from the plan."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from bet_routing.model import InputError

MOST_REPLAYS = 20_000


@dataclass(frozen=True, kw_only=True)
class StressSettings:
    """A spread is a standard deviation as a share of the planned value.

    The default spreads are illustrative, and were fitted to no fleet's records.
    """

    travel_spread: float = 0.15
    service_spread: float = 0.25
    energy_spread: float = 0.1
    shared: float = 0.5  # the share of each variance that is the same all day, for all trucks
    replays: int = 2000
    seed: int = 0

    def __post_init__(self) -> None:
        shares = ("travel_spread", "service_spread", "energy_spread", "shared")
        limits: dict[str, tuple[type, Any, Any, str]] = {
            **dict.fromkeys(shares, (Real, 0, 1, "a share from 0 to 1, such as 0.15 for 15%")),
            "replays": (Integral, 1, MOST_REPLAYS, f"a whole number from 1 to {MOST_REPLAYS:,}"),
            "seed": (Integral, 0, 2**62, "a whole number, 0 or more"),
        }
        faults = [
            f"The stress setting {name} is {value!r}. It must be {wanted}."
            for name, (kind, least, most, wanted) in limits.items()
            if not (isinstance(value := getattr(self, name), kind) and least <= value <= most)
        ]
        if faults:
            raise InputError(faults)

    @property
    def is_illustrative(self) -> bool:
        """Whether any spread still has its default."""
        names = ("travel_spread", "service_spread", "energy_spread")
        return any(getattr(self, name) == getattr(StressSettings, name) for name in names)
