"""Section 4.2: the roulette wheel, its weights, and annealing acceptance."""

import math
from collections.abc import Sequence
from enum import IntEnum
from random import Random
from typing import Generic, TypeVar

from bet_routing.model import OperatorUse
from bet_routing.solvers.alns.settings import Settings

Operator = TypeVar("Operator", bound=IntEnum)

_SAMPLES = 400


class Verdict(IntEnum):
    """How an iteration ended; its place in the score vector ψ."""

    NEW_BEST = 0
    BETTER = 1
    ACCEPTED = 2
    REJECTED = 3


class RouletteWheel(Generic[Operator]):
    """Picks operator i with probability ω_i / Σω."""

    def __init__(self, operators: Sequence[Operator], settings: Settings) -> None:
        self._settings = settings
        self.weights = dict.fromkeys(operators, 1.0)
        self.uses = dict.fromkeys(operators, 0)
        self._turns, self._sample_every = 0, 1
        self._samples = [(0, dict(self.weights))]

    def spin(self, random: Random) -> Operator:
        """Draw an operator."""
        weights = list(self.weights.values())
        return random.choices(list(self.weights), weights if any(weights) else None)[0]

    def reward(self, operator: Operator, verdict: Verdict) -> None:
        """ω ← λω + (1 - λ)ψ."""
        decay, score = self._settings.decay, self._settings.scores[verdict]
        self.weights[operator] = decay * self.weights[operator] + (1 - decay) * score
        self.uses[operator] += 1
        self._turns += 1
        if self._turns % self._sample_every == 0:
            self._samples.append((self._turns, dict(self.weights)))
            if len(self._samples) > _SAMPLES:
                self._samples, self._sample_every = self._samples[::2], 2 * self._sample_every

    def account(self, role: str) -> list[OperatorUse]:
        """Each operator's use, and its weight over the run."""
        samples = dict([*self._samples, (self._turns, self.weights)])
        return [
            OperatorUse(
                operator.name.lower().replace("_", " "),
                role,
                uses,
                tuple((turn, weights[operator]) for turn, weights in samples.items()),
            )
            for operator, uses in self.uses.items()
        ]


class Annealing:
    """Accepts a plan worse by Δ with probability exp(-Δ / T); then T ← max(δT, T_end)."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.temperature = settings.start_temperature

    def accepts(self, worse_kwh: float, random: Random) -> bool:
        """Decide on one candidate, and cool."""
        accepted = worse_kwh <= 0 or random.random() < math.exp(-worse_kwh / self.temperature)
        cooled = self._settings.cooling * self.temperature
        self.temperature = max(cooled, min(self.temperature, self._settings.end_temperature))
        return accepted
