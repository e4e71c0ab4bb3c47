"""`bet-routing replan`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bet_routing.cli import options
from bet_routing.cli.results import claim_folder, finish
from bet_routing.cli.solve import with_progress
from bet_routing.cli.stress_flags import stress_options

if TYPE_CHECKING:
    from bet_routing.risk import StressSettings


@click.command()
@click.argument("day_path", metavar="DAY", type=options.PATH)
@click.argument("plan_path", metavar="PLAN", type=options.PATH)
@click.option("--now", required=True, metavar="HH:MM", help="What has begun by then stays.")
@click.option("--status", type=options.PATH, metavar="FILE", help="Trucks that differ from PLAN.")
@click.option(
    "--keep", metavar="TRUCK,TRUCK", callback=options.split_commas, help="Routes to leave alone."
)
@options.search_options
@options.baseline_option
@stress_options
@click.option(
    "--out", type=options.PATH, metavar="DIR", help="Folder for results [out/replan-HHMM]."
)
@options.units_option
@options.day_options()
def replan(
    day_path: Path,
    plan_path: Path,
    baseline: Path | None,
    stress: "StressSettings | None",
    out: Path | None,
    units: str | None,
    reading: options.DayOptions,
    **how: Any,
) -> None:
    """Plan the rest of a day that has begun.

    DAY is the day as it is now known, and PLAN the plan.json that the trucks are driving.
    """
    from bet_routing import replanning
    from bet_routing.formats.settings import read_settings

    day = reading.read(day_path)
    before, settings = options.read_baseline(day, baseline), how["settings"]
    how["settings"] = read_settings(settings) if settings else None
    # Each replanning has its own folder, as the next one reads this one's plan.json.
    out = out or Path("out", "replan-" + "".join(filter(str.isalnum, how["now"])))
    claim_folder(day, out, [plan_path, how["status"], baseline, settings])
    result = with_progress(partial(replanning.replan, plan=plan_path), day, how)
    finish(day, result, out, before, units, stress)
