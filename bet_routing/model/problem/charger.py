"""How fast one truck charges at one site."""

import math
from dataclasses import dataclass

from bet_routing.model.problem.day import Day
from bet_routing.model.problem.fleet import Truck


@dataclass(frozen=True)
class Charger:
    """A site's power under a truck's curve, as a clock that runs with the battery level."""

    steps: tuple[tuple[float, float], ...]  # (up to kWh, kWh a minute); the last never ends
    top_kwh: float  # no charging above this

    @classmethod
    def at(cls, day: Day, truck: Truck, site: int) -> "Charger":
        """The charger of a site that has one."""
        kw = day.sites[site].charger_kw
        curve = truck.charge_curve or ((1.0, kw),)
        steps = [(truck.level_kwh(soc), min(kw, top_kw) / 60) for soc, top_kw in curve]
        top_kwh = min(truck.level_kwh(day.charging.max_soc), steps[-1][0])
        return cls((*steps[:-1], (math.inf, steps[-1][1])), top_kwh)

    @property
    def bends_kwh(self) -> list[float]:
        """The levels at which the power changes or charging ends."""
        return [*(kwh for kwh, _ in self.steps if kwh < self.top_kwh), self.top_kwh]

    def minutes(self, from_kwh: float, to_kwh: float) -> float:
        """The time to charge from one level to another."""
        return self._clock_min(to_kwh) - self._clock_min(from_kwh) if to_kwh != from_kwh else 0.0

    def after(self, from_kwh: float, minutes: float) -> float:
        """The level after charging for so long, or until charging must end."""
        if from_kwh >= self.top_kwh:
            return from_kwh
        return min(self.top_kwh, self._level_kwh(self._clock_min(from_kwh) + minutes))

    def before(self, to_kwh: float, minutes: float) -> float:
        """The level from which charging for so long ends at `to_kwh`."""
        return self._level_kwh(self._clock_min(to_kwh) - minutes)

    def _clock_min(self, level_kwh: float) -> float:
        """The time to charge from empty; negative below empty."""
        clock_min = floor_kwh = 0.0
        for up_to_kwh, rate in self.steps:
            clock_min += (min(level_kwh, up_to_kwh) - floor_kwh) / rate
            if level_kwh <= up_to_kwh:
                break
            floor_kwh = up_to_kwh
        return clock_min

    def _level_kwh(self, clock_min: float) -> float:
        floor_kwh = 0.0
        for up_to_kwh, rate in self.steps[:-1]:
            step_min = (up_to_kwh - floor_kwh) / rate
            if clock_min <= step_min:
                return floor_kwh + clock_min * rate
            clock_min, floor_kwh = clock_min - step_min, up_to_kwh
        return floor_kwh + clock_min * self.steps[-1][1]
