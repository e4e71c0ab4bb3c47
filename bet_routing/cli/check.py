"""`bet-routing check`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from bet_routing.cli import options
from bet_routing.cli.results import claim_folder, finish
from bet_routing.cli.stress_flags import stress_options

if TYPE_CHECKING:
    from bet_routing.risk import StressSettings


@click.command()
@click.argument("day_path", metavar="DAY", type=options.PATH)
@click.argument("plan_path", metavar="PLAN", type=options.PATH)
@options.baseline_option
@stress_options
@options.out_option("out/check")
@options.units_option
@options.day_options()
def check(
    day_path: Path,
    plan_path: Path,
    baseline: Path | None,
    stress: "StressSettings | None",
    out: Path,
    units: str | None,
    reading: options.DayOptions,
) -> None:
    """Drive a plan and name every rule that it breaks.

    PLAN is a plan.json, a CSV of truck,id in driving order, or a VRPLIB .sol.
    """
    from bet_routing import api

    day = reading.read(day_path)
    plan, before = api.check(day, plan_path), options.read_baseline(day, baseline)
    claim_folder(day, out, [plan_path, baseline])
    finish(day, plan, out, before, units, stress)
