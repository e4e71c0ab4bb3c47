"""One integer objective for aims that outrank each other."""

import math
from collections.abc import Sequence
from itertools import accumulate
from operator import mul

from callbacks.scales import Scale

ALL_ENERGY = 10**12
"""The integer cost of the most energy that any plan could draw, or the most money it could take."""

_HEADROOM = 4e6  # times ALL_ENERGY still fits in 64 bits


def cost_scale(most_cost: float) -> Scale:
    """The unit of cost in which no plan's energy or money exceeds `ALL_ENERGY`."""
    return Scale(ALL_ENERGY / max(most_cost, 1e-6))


def tier_costs(counts: Sequence[int]) -> list[int]:
    """The cost of one item of each tier, lowest tier first, given how many each can have.

    An item outweighs all energy and all items of lower tiers. Where 64 bits cannot hold that, the
    tiers move closer together and keep their order.
    """
    steps = [count + 1.0 for count in counts]
    needed = sum(map(math.log, steps))
    if needed > math.log(_HEADROOM):
        room = math.log(_HEADROOM / sum(counts))
        steps = [step ** (room / needed) for step in steps]
    return [round(ALL_ENERGY * weight) for weight in accumulate([1.0, *steps], mul)][:-1]
