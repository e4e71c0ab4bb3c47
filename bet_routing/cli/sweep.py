"""`bet-routing sweep`."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bet_routing.cli import options
from bet_routing.cli import study as shared

if TYPE_CHECKING:
    from bet_routing.report.wording import Wording
    from bet_routing.studies.sweep import Size

_MOST_SIZES = 1000
_FORMS = "Give LOW:HIGH:STEP such as 300:500:50, or a list such as 300,452."


def _battery_sizes(ctx: click.Context, param: click.Parameter, text: str) -> list[float]:
    parts = text.split(":") if ":" in text else options.split_commas(ctx, param, text)
    try:
        numbers: list[float] = [options.POSITIVE.convert(part, param, ctx) for part in parts]
    except click.BadParameter as error:
        raise click.BadParameter(f"{error.message} {_FORMS}") from error
    if not numbers or (":" in text and len(numbers) != 3):
        raise click.BadParameter(_FORMS)
    return sorted(set(_stepped(*numbers) if ":" in text else numbers))


def _stepped(low: float, high: float, step: float) -> list[float]:
    """Both ends are included, even where the steps miss the upper one."""
    if low > high:
        raise click.BadParameter(f"LOW ({low:g}) is above HIGH ({high:g}). {_FORMS}")
    if (high - low) / step >= _MOST_SIZES:
        raise click.BadParameter(f"That is over {_MOST_SIZES:,} sizes. Take a larger STEP.")
    first, last, stride = (Decimal(repr(number)) for number in (low, high, step))
    return [*(float(first + i * stride) for i in range(int((last - first) / stride) + 1)), high]


@click.command()
@click.argument("day_path", metavar="DAY", type=options.PATH)
@click.option(
    "--battery-kwh",
    "batteries_kwh",
    required=True,
    metavar="SIZES",
    callback=_battery_sizes,
    help="LOW:HIGH:STEP, or a list such as 300,452.",
)
@click.option("--solver", type=click.Choice(options.SOLVERS), default="hybrid", help="[hybrid]")
@shared.study_options(runs=1, out="out/sweep")
@options.units_option
@options.day_options(without=("battery_kwh",))
def sweep(
    day_path: Path,
    batteries_kwh: list[float],
    solver: str,
    study: shared.Study,
    units: str | None,
    reading: options.DayOptions,
) -> None:
    """Find which battery size a day needs.

    Each run is saved as it ends, so the same command resumes an interrupted study.
    """
    from bet_routing.report.wording import Wording
    from bet_routing.studies import sweep as sweeping

    day, settings = reading.read(day_path), study.alns_settings([solver])
    study.claim(["sweep.csv", "report.html", *map(_plan_name, batteries_kwh)], day.sources)
    with study.running(len(batteries_kwh) * study.runs) as runner:
        sizes = sweeping.sweep(
            runner, day, batteries_kwh, solver, study.seeds, study.budget, settings
        )
    if sizes:
        words = Wording.of(day, units)
        notes = [*_findings(sizes, words), *shared.failure_notes(runner), *shared.day_notes(day)]
        _write(study, sizes, notes)
        _print(f"{day.name}: {solver}, {study.budget_line(day)}", sizes, words)
        shared.print_lines(notes)
    shared.conclude(runner, [sweeping.enough(sizes).plan] if sizes else [])


def _kwh(battery_kwh: float) -> str:
    return repr(battery_kwh).removesuffix(".0")


def _plan_name(battery_kwh: float) -> str:
    return f"plans/{_kwh(battery_kwh)}-kwh.json"


def _write(study: shared.Study, sizes: Sequence["Size"], notes: Sequence[str]) -> None:
    from bet_routing.formats import plan_json
    from bet_routing.report.study_pages import SweepPoint, sweep_page

    points = [
        SweepPoint(
            battery_kwh=size.battery_kwh,
            energy_kwh=size.plan.energy_kwh,
            trucks=size.plan.trucks,
            charging_stops=size.plan.charging_stops,
            unserved=len(size.plan.unserved),
        )
        for size in sizes
    ]
    study.write(
        {
            "sweep.csv": shared.rows_csv([size.row() for size in sizes]),
            "report.html": sweep_page(sizes[0].day.name, points, notes=notes),
            **{_plan_name(s.battery_kwh): plan_json(s.day, s.plan, s.result) for s in sizes},
        }
    )


def _print(title: str, sizes: Sequence["Size"], words: "Wording") -> None:
    from bet_routing.report.terminal import print_table
    from bet_routing.report.wording import figure

    columns = {
        f"Battery {words.energy_unit}": [_kwh(size.battery_kwh) for size in sizes],
        f"{words.objective} {words.energy_unit}": [figure(s.plan.energy_kwh, 2) for s in sizes],
        f"Distance {words.distance_unit}": [
            figure(words.shown_distance(size.plan.distance_km), 1) for size in sizes
        ],
        "Driving h": [figure(size.plan.driving_min / 60, 1) for size in sizes],
        "Trucks": [str(size.plan.trucks) for size in sizes],
        "Charging stops": [str(size.plan.charging_stops) for size in sizes],
        "Unserved": [str(len(size.plan.unserved)) for size in sizes],
    }
    print_table(title, [name.strip() for name in columns], zip(*columns.values(), strict=True))


def _findings(sizes: Sequence["Size"], words: "Wording") -> list[str]:
    from bet_routing.studies.sweep import enough

    def named(size: "Size") -> str:
        return f"{_kwh(size.battery_kwh)} {words.energy_unit}".strip()

    lines = []
    if any(size.plan.unserved for size in sizes):
        lines.append(
            f"A plan that serves fewer orders ranks lower, whatever its {words.objective.lower()}."
        )
    complete = [size for size in sizes if not size.plan.unserved]
    if complete:
        lines.append(f"Smallest size tried that serves every order: {named(complete[0])}.")
    else:
        lines.append("No size tried serves every order. The files in plans/ give the reasons.")
    if (plateau := enough(sizes)) is not sizes[-1]:
        lines.append(f"Nothing improves past {named(plateau)}.")
    elif len(sizes) > 1:
        lines.append(f"The plan still improves at {named(plateau)}, the largest size tried.")
    return lines + [
        f"The plan for {named(small)} breaks a rule with {named(big)}, as the charging curve and "
        "the reserve move with the battery."
        for small, big in pairwise(sizes)
        if small.beats(big)
    ]
