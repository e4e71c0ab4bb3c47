"""The main phase: a population if time allows many annealings, or else one long annealing."""

import math
from contextlib import nullcontext
from random import Random

from bet_routing.solvers.hybrid.phases.annealing import anneal
from bet_routing.solvers.hybrid.phases.decomposition import anneal_in_parts, part_count
from bet_routing.solvers.hybrid.phases.population import Population
from bet_routing.solvers.hybrid.phases.squeeze import force_in, lacks_only_hopeless
from bet_routing.solvers.hybrid.tuning import Tuning
from bet_routing.solvers.hybrid.workers.budget import Span
from bet_routing.solvers.hybrid.workers.plans import Found, Start
from bet_routing.solvers.hybrid.workers.team import Team

_PROBE_SHARE = 0.02
_LAST_SHARE = 0.04
_FEWEST_FOUNDERS = 10  # fewer and shorter annealings lose to one long one


def improve(team: Team, spare_s: float) -> None:
    """Use all that is left of the run but so many seconds."""
    tuning, before = team.tuning, team.done
    anneal(team, team.span(_PROBE_SHARE, spare_s), tuning.warm, tuning.warm)
    iterations = max(1, team.done - before) / _PROBE_SHARE
    force_in(team, spare_s)
    iterations = max(0.1 * iterations, iterations - (team.done - before))
    # Only the first and the last annealing retry hopeless orders.
    with team.without_unserved() if lacks_only_hopeless(team) else nullcontext():
        _search(team, team.span(1 - _LAST_SHARE, spare_s), iterations)
    team.recombine(0.6 * (team.run.remaining_s - spare_s))
    anneal(team, team.span(1.0, spare_s), 2 * tuning.cold, tuning.cold / 4)


def _search(team: Team, whole: Span, iterations: float) -> None:
    """Choose a course by how many annealings fit in a worker's iterations."""
    tuning, start, workers = team.tuning, team.done, len(team.workers)
    annealings = iterations / (tuning.length * len(team.problem.orders) ** 1.5)
    size = min(int(tuning.founding_share * annealings * workers), tuning.founders)
    if size >= _FEWEST_FOUNDERS:
        turns = math.ceil(size / workers)
        share = max(1 / annealings, 0.5 * tuning.founding_share / turns)
        founders = _found(team, whole, turns, share, tuning.hot)
        _evolve(team, whole, start, founders, share * tuning.child_length)
    elif (parts := part_count(team)) > 1:
        anneal_in_parts(team, whole, _hot(tuning, annealings * parts), iterations)
    elif workers > 1 and tuning.founders:
        founders = _found(team, whole, 1, 0.92, _hot(tuning, annealings))
        _evolve(team, whole, start, founders, 0.002)
    else:
        _found(team, whole, 1, 1.0, _hot(tuning, annealings))


def _hot(tuning: Tuning, annealings: float) -> float:
    """One long annealing starts from a lower heat the less time it has to cool."""
    return max(tuning.hot * math.pow(min(1.0, annealings), 0.3), 2 * tuning.cold)


def _found(team: Team, whole: Span, turns: int, share: float, hot: float) -> list[Found]:
    starts, start = [Start(team.best.tours)] * len(team.workers), team.done
    spans = (whole.part(share, team.done - start) for _ in range(turns))
    return [plan for span in spans for plan in anneal(team, span, hot, team.tuning.cold, starts)]


def _evolve(team: Team, whole: Span, start: int, founders: list[Found], share: float) -> None:
    tuning, partitions = team.tuning, 1
    size = min(max(4, len(founders)), tuning.population)
    population = Population(team.problem, size, Random(team.run.seed))
    population.add(founders, tuning.apart)
    while (progress := whole.progress(team.done - start)) < 1:
        children = [population.child() for _ in team.workers]
        span = whole.part(share, team.done - start)
        found = anneal(team, span, tuning.warm, tuning.cold, children)
        if progress * tuning.partitions > partitions:
            partitions = math.ceil(progress * tuning.partitions)
            found += team.recombine(0.02 * whole.seconds)
        population.add(found, tuning.apart * (1 - progress))
