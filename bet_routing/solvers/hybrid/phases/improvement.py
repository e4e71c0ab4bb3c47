"""The main phase: a population if time allows many annealings, or else one long annealing."""

import math
from contextlib import nullcontext
from random import Random

from bet_routing.solvers.hybrid.phases.annealing import anneal
from bet_routing.solvers.hybrid.phases.decomposition import anneal_in_parts, part_count
from bet_routing.solvers.hybrid.phases.fleet import force_in, lacks_only_hopeless
from bet_routing.solvers.hybrid.phases.population import Population
from bet_routing.solvers.hybrid.tuning import Tuning
from bet_routing.solvers.hybrid.workers.budget import Span
from bet_routing.solvers.hybrid.workers.plans import Found
from bet_routing.solvers.hybrid.workers.team import Team

_PROBE_SHARE = 0.02
_LAST_SHARE = 0.04
_FEWEST_INITIAL_PLANS = 10  # fewer and shorter annealings lose to one long one
_FEWEST_MEMBERS = 4


def improve(team: Team, spare_s: float) -> None:
    """Improve the best plan until only `spare_s` seconds of the run are left."""
    tuning, before = team.tuning, team.done
    anneal(team, team.span(_PROBE_SHARE, spare_s), tuning.warm, tuning.warm)
    iterations = max(1, team.done - before) / _PROBE_SHARE
    force_in(team, spare_s)
    iterations = max(0.1 * iterations, iterations - (team.done - before))
    # Only the first and the last annealing retry hopeless orders.
    with team.without_unserved() if lacks_only_hopeless(team) else nullcontext():
        _search(team, team.span(1 - _LAST_SHARE, spare_s), iterations)
    team.recombine(0.6 * (team.run.remaining_s - spare_s))
    anneal(team, team.span(1.0, spare_s), tuning.cold, tuning.cold / 8)


def _search(team: Team, whole: Span, iterations: float) -> None:
    """Choose between a population and one long annealing, by how many annealings fit the budget."""
    tuning, start, workers = team.tuning, team.done, len(team.workers)
    annealings = iterations / (tuning.length * len(team.problem.orders) ** 1.5)
    size = min(int(tuning.initial_share * annealings * workers), tuning.initial_plans)
    if size >= _FEWEST_INITIAL_PLANS:
        turns = math.ceil(size / workers)
        share = max(1 / annealings, 0.5 * tuning.initial_share / turns)
        initial_plans = _initial_plans(team, whole, turns, share, tuning.hot)
        _evolve(team, whole, start, initial_plans, share * tuning.child_length)
    elif (parts := part_count(team)) > 1:
        anneal_in_parts(team, whole, _hot(tuning, annealings * parts), iterations)
    elif workers > 1 and tuning.initial_plans:
        initial_plans = _initial_plans(team, whole, 1, 0.92, _hot(tuning, annealings))
        _evolve(team, whole, start, initial_plans, 0.002)
    else:
        _initial_plans(team, whole, 1, 1.0, _hot(tuning, annealings))


def _hot(tuning: Tuning, annealings: float) -> float:
    """The first temperature of one long annealing: the less time it has to cool, the lower."""
    return max(tuning.hot * math.pow(min(1.0, annealings), 0.3), tuning.cold)


def _initial_plans(team: Team, whole: Span, turns: int, share: float, hot: float) -> list[Found]:
    starts, start = [team.best.start] * len(team.workers), team.done
    spans = (whole.part(share, team.done - start) for _ in range(turns))
    return [plan for span in spans for plan in anneal(team, span, hot, team.tuning.cold, starts)]


def _evolve(team: Team, whole: Span, start: int, initial_plans: list[Found], share: float) -> None:
    tuning = team.tuning
    partition_at = wait = 1 / tuning.partitions
    size = min(max(_FEWEST_MEMBERS, len(initial_plans)), tuning.population)
    population = Population(team.problem, size, Random(team.run.seed))
    population.add(initial_plans, tuning.apart)
    while (progress := whole.progress(team.done - start)) < 1:
        children = [population.child() for _ in team.workers]
        span = whole.part(share, team.done - start)
        found = anneal(team, span, tuning.warm, tuning.cold, children)
        if progress > partition_at:
            best = team.best
            found += team.recombine(0.02 * whole.seconds)
            wait *= 2 if team.best is best else 1  # it earned nothing, so it waits longer
            partition_at = progress + wait
        population.add(found, tuning.apart * (1 - progress))
