"""One annealing on every worker. Temperatures count in steps; see `Team.step_kwh`."""

from collections.abc import Sequence
from contextlib import nullcontext

import numpy as np

from bet_routing.solvers.hybrid import loop
from bet_routing.solvers.hybrid.workers.budget import Span
from bet_routing.solvers.hybrid.workers.plans import Found, Start
from bet_routing.solvers.hybrid.workers.team import Team
from bet_routing.solvers.hybrid.workers.worker import Worker

_POOL_FROM = 0.4  # of an annealing
_FIRST_PENALTY = 10  # steps


def anneal(
    team: Team,
    span: Span,
    hot: float,
    cold: float,
    starts: Sequence[Start] = (),
    forces: bool = False,
) -> list[Found]:
    """Each worker cools from its start, or the best plan.

    From a start, routes may be late or overloaded on the way. While orders are out that takes
    `forces`, as all of them fit for a fine.
    """
    standing = team.best.standing
    is_lenient = starts and team.tuning.fined_share and (forces or not any(standing.missing))
    leaves_out, penalty_kwh = _is_hemmed_in(team), _FIRST_PENALTY * team.step_kwh

    def steer(worker: Worker, progress: float) -> bool:
        set_heat(team, worker, hot, cold, progress)
        team.show(worker.standing())
        return True

    def cool(worker: Worker, start: Start) -> Found:
        worker.load(start.tours)
        worker.focus_on(start.focus)
        worker.limit_trucks(standing.ranked_trucks)
        with worker.lenient() if is_lenient else nullcontext():
            if starts:
                worker.do(loop.COMPLETE)
            with worker.leaving_out(penalty_kwh) if leaves_out else nullcontext():
                worker.work(loop.ANNEAL, span, steer)
        return worker.pooled_best()

    return team.each(cool, starts or [Start(team.best.tours)] * len(team.workers))


def set_heat(team: Team, worker: Worker, hot: float, cold: float, progress: float) -> None:
    """Put a worker at this point of an annealing."""
    control = worker.search.control
    control["temperature_kwh"] = hot * (cold / hot) ** progress * team.step_kwh
    control["progress"], control["is_pooling"] = progress, progress > _POOL_FROM


def _is_hemmed_in(team: Team) -> bool:
    """Whether the best plan is complete, may use no further truck, and has batteries."""
    standing, fleet = team.best.standing, team.problem.truck_counts.sum()
    is_full = standing.trucks == (standing.ranked_trucks or fleet) and not any(standing.missing)
    has_range = np.isfinite(team.problem.trucks["start_kwh"]).any()
    return bool(team.tuning.penalty_growth and is_full and has_range)
