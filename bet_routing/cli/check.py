"""`bet-routing check`."""

from pathlib import Path

import click

from bet_routing.cli import options
from bet_routing.cli.results import claim_folder, finish


@click.command()
@click.argument("day_path", metavar="DAY", type=options.PATH)
@click.argument("plan_path", metavar="PLAN", type=options.PATH)
@options.baseline_option
@options.out_option("out/check")
@options.units_option
@options.day_options()
def check(
    day_path: Path,
    plan_path: Path,
    baseline: Path | None,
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
    finish(day, plan, out, before, units)
