"""How `solve` and `check` end: files, a summary and an exit code."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import click

from bet_routing.cli import exits
from bet_routing.cli.messages import say, warn

if TYPE_CHECKING:
    from bet_routing.model import Day, Plan, Result
    from bet_routing.risk import StressSettings


def claim_folder(day: "Day", out: Path, plans: Iterable[Path | None]) -> None:
    """Fail before any work if the results cannot be written, or would replace an input."""
    from bet_routing.api import output_names
    from bet_routing.formats.atomic import ensure_writable

    ensure_writable(out, output_names(day), [*day.sources, *filter(None, plans)])


def finish(
    day: "Day",
    found: "Plan | Result",
    out: Path,
    baseline: "Plan | None",
    units: str | None,
    stress_settings: "StressSettings | None" = None,
) -> NoReturn:
    """Run any stress test, write the files, print the summary and exit."""
    from bet_routing.api import save
    from bet_routing.model import Result, Units
    from bet_routing.report.terminal import print_summary
    from bet_routing.risk import stress

    result, plan = (found, found.plan) if isinstance(found, Result) else (None, found)
    risks = stress(day, plan, stress_settings) if stress_settings else None
    paths = save(day, found, out, baseline=baseline, units=units, on_notice=warn, stress=risks)
    print_summary(
        day, plan, result=result, baseline=baseline, units=Units(units or day.units), stress=risks
    )
    say(f"Wrote {', '.join(path.name for path in paths)} to {out}")
    click.get_current_context().exit(exits.DONE if plan.ok else exits.INCOMPLETE)
