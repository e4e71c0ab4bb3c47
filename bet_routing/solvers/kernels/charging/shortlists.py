"""The few chargers worth trying between two sites, remembered by leg."""

import math

import numpy as np

from bet_routing.solvers.kernels.problem import NO_ROAD, Problem
from bet_routing.solvers.kernels.random_numbers import scrambled
from bet_routing.solvers.kernels.runtime.jit import inlined, kernel
from bet_routing.solvers.kernels.runtime.records import NONE
from bet_routing.solvers.kernels.state import SHORTLIST, Shortlist, State


@inlined
def shortlist(problem: Problem, state: State, origin: int, site: int) -> Shortlist:
    """This leg's chargers, least detour first; valid until the next call."""
    key = origin * len(problem.sites) + site + 1
    slot = int(np.int64(scrambled(np.uint64(key)) >> np.uint64(32))) & (len(state.shortlists) - 1)
    if state.shortlists[slot].key != key:
        state.shortlists[slot].key = key
        _fill(problem, state.shortlists[slot], origin, site)
    return state.shortlists[slot]


@kernel
def _fill(problem: Problem, arc: Shortlist, origin: int, site: int) -> None:
    arc.count, arc.detour_km = 0, NO_ROAD
    while arc.count < SHORTLIST:
        nearest, nearest_km = NONE, math.inf
        for charger in range(len(problem.chargers)):
            at = problem.chargers[charger].site
            km = problem.km[origin, at] + problem.km[at, site]
            if km < nearest_km and not _is_dominated(problem, arc, origin, site, charger):
                nearest, nearest_km = charger, km
        if nearest == NONE:
            return
        arc.detour_km = min(arc.detour_km, nearest_km - problem.km[origin, site])
        arc.chargers[arc.count] = nearest
        arc.count += 1


@kernel
def _is_dominated(problem: Problem, arc: Shortlist, origin: int, site: int, charger: int) -> bool:
    """Whether a listed charger, perhaps this very one, is as near to both ends and as good."""
    this = problem.chargers[charger]
    for i in range(arc.count):
        listed = problem.chargers[arc.chargers[i]]
        if (
            problem.km[origin, listed.site] <= problem.km[origin, this.site]
            and problem.km[listed.site, site] <= problem.km[this.site, site]
            and listed.kw >= this.kw
            and listed.plug_min <= this.plug_min
            and listed.earliest_min <= this.earliest_min
            and listed.latest_min >= this.latest_min
        ):
            return True
    return False
