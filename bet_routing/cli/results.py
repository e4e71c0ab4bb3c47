"""How `solve` and `check` end: files, a summary and an exit code."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import click

from bet_routing.cli import exits
from bet_routing.cli.messages import say, warn

if TYPE_CHECKING:
    from bet_routing.model import Day, Plan, Result


def claim_folder(day: "Day", out: Path, plans: Iterable[Path | None]) -> None:
    """Fail before any work if the results cannot be written, or would replace an input."""
    from bet_routing.api import output_names
    from bet_routing.formats.atomic import ensure_writable

    ensure_writable(out, output_names(day), [*day.sources, *filter(None, plans)])


def finish(
    day: "Day", found: "Plan | Result", out: Path, baseline: "Plan | None", units: str | None
) -> NoReturn:
    """Write the files, print the summary and exit."""
    from bet_routing.api import save
    from bet_routing.model import Result, Units
    from bet_routing.report.terminal import print_summary

    result, plan = (found, found.plan) if isinstance(found, Result) else (None, found)
    paths = save(day, found, out, baseline=baseline, units=units, on_notice=warn)
    print_summary(day, plan, result=result, baseline=baseline, units=Units(units or day.units))
    say(f"Wrote {', '.join(path.name for path in paths)} to {out}")
    click.get_current_context().exit(exits.DONE if plan.ok else exits.INCOMPLETE)
