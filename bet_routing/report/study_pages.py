"""The pictures of `compare` and `sweep`, each one self-contained page."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from statistics import fmean

from bet_routing.model import OperatorUse, Progress
from bet_routing.report.findings import Grid
from bet_routing.report.search_data import history_data, operator_data
from bet_routing.report.templating import Json, render
from bet_routing.report.wording import counted, figure


@dataclass(frozen=True, kw_only=True)
class ComparedRun:
    """One run of one solver on one day."""

    day: str
    solver: str
    seed: int
    energy_kwh: float
    trucks: int
    unserved: int
    seconds: float
    rank: tuple[float, ...]  # of its plan, from `bet_routing.model.rank`
    history: Sequence[Progress] = ()
    operators: Sequence[OperatorUse] = ()
    benchmark: bool = False  # the energy is a cost, with no unit
    baseline_kwh: float | None = None  # a line on this day's convergence chart


@dataclass(frozen=True, kw_only=True)
class SweepPoint:
    """The plan found for one battery size."""

    battery_kwh: float
    energy_kwh: float
    trucks: int
    charging_stops: int
    unserved: int


def compare_page(runs: Sequence[ComparedRun], *, notes: Sequence[str] = ()) -> str:
    """Convergence, spread by solver and ALNS operator weights, for each day. `notes` go on top."""
    solvers = list(dict.fromkeys(run.solver for run in runs))
    by_day: dict[str, dict[str, list[ComparedRun]]] = {}
    for run in sorted(runs, key=lambda run: solvers.index(run.solver)):
        by_day.setdefault(run.day, {}).setdefault(run.solver, []).append(run)
    days = [_day_data(name, by_solver) for name, by_solver in by_day.items()]
    return render(
        "compare.html",
        scripts=("search.js", "compare.js"),
        data={"solvers": solvers, "days": days},
        summary=f"{counted(len(runs), 'run')} on {counted(len(days), 'day')}",
        days=days,
        notes=notes,
    )


def sweep_page(day: str, points: Sequence[SweepPoint], *, notes: Sequence[str] = ()) -> str:
    """Energy, trucks, charging stops and unserved orders against battery size."""
    points = sorted(points, key=lambda point: point.battery_kwh)
    headers = ["Battery kWh", "Energy kWh", "Trucks", "Charging stops", "Unserved"]
    rows = [
        [f"{p.battery_kwh:g}", figure(p.energy_kwh, 2)]
        + [f"{number:,}" for number in (p.trucks, p.charging_stops, p.unserved)]
        for p in points
    ]
    return render(
        "sweep.html",
        scripts=("sweep.js",),
        data={"points": [asdict(point) for point in points]},
        day=day,
        grid=Grid(headers, rows),
        any_unserved=any(point.unserved for point in points),
        notes=notes,
    )


def _day_data(name: str, by_solver: dict[str, list[ComparedRun]]) -> Json:
    runs = [run for solver_runs in by_solver.values() for run in solver_runs]
    objective, unit = ("Cost", "") if runs[0].benchmark else ("Energy", "kWh")
    energies = [f"{which} {unit or 'cost'}" for which in ("Best", "Mean", "Worst")]
    headers = ["Solver", "Runs", *energies, "Mean trucks", "Mean unserved", "Mean seconds"]
    best_runs = [min(solver_runs, key=_rank) for solver_runs in by_solver.values()]
    return {
        "name": name,
        "objective": objective,
        "unit": unit,
        "baseline": runs[0].baseline_kwh,
        "grid": Grid(headers, [_solver_row(solver_runs) for solver_runs in by_solver.values()]),
        "anyUnserved": any(run.unserved for run in runs),
        "runs": [_run_data(run) for run in runs],
        "weights": [
            {"solver": run.solver, "seed": str(run.seed), "role": role, "operators": operators}
            for run in best_runs
            for role, operators in operator_data(run.operators).items()
        ],
    }


def _rank(run: ComparedRun) -> tuple[float, ...]:
    return run.rank


def _solver_row(runs: list[ComparedRun]) -> list[str]:
    return [
        runs[0].solver,
        str(len(runs)),
        figure(min(runs, key=_rank).energy_kwh, 2),
        figure(fmean(run.energy_kwh for run in runs), 2),
        figure(max(runs, key=_rank).energy_kwh, 2),
        figure(fmean(run.trucks for run in runs), 1),
        figure(fmean(run.unserved for run in runs), 2),
        figure(fmean(run.seconds for run in runs), 1),
    ]


def _run_data(run: ComparedRun) -> Json:
    return {
        "solver": run.solver,
        "seed": str(run.seed),  # a script's numbers would round a large one
        "energy": run.energy_kwh,
        "unserved": run.unserved,
        "history": history_data(run.history, run.seconds),
    }
