"""The remedies in the readers' messages, reworded for someone who has no command line."""

import re

_ROADS = "get the roads again in step 3"
_ONE_DAY = "In step 1, clear the box of each other date, or export one day alone"

# The first phrase that fits at a place is taken, so a longer one comes before its beginning.
REWORDED = {
    '--now "': 'The time "',
    "later --now": "later time",
    ", or pass --weight-unit kg or lb": ", or choose its unit in step 1",
    ", or pass --time-unit min or s": ", or choose its unit in step 1",
    "Pick one day with --date YYYY-MM-DD": _ONE_DAY,
    "Pick one day with --date, or split": f"{_ONE_DAY}. Or else split",
    "Give it with --date": "Give the orders a column with their date",
    ", or plan for one depot with --depot ID": "",
    "; `bet-routing init` writes one to fill in": ", or choose what each is in step 1",
    "Name the stops file itself, or make a day to start from with `bet-routing example DIR`": (
        "Drop in an export in step 1"
    ),
    "name it with --distances, or run `bet-routing matrix`": f"or {_ROADS}",
    "name it with --durations, or run `bet-routing matrix`": f"or {_ROADS}",
    " A file that holds both is named with both flags.": "",
    "run `bet-routing matrix` to look up addresses, or name the matrices with --distances and "
    "--durations": "get the roads in step 3, which looks up addresses",
    "run `bet-routing matrix` with a routing provider": "go to step 3",
    "run `bet-routing matrix` again": _ROADS,
    "run `bet-routing matrix`": _ROADS,
    "Run `bet-routing matrix` again": _ROADS.capitalize(),
    "Run `bet-routing matrix`": _ROADS.capitalize(),
    "--provider valhalla": "an offline map",
    " or --geocoder-url": "",
    "--ors-url or ": "",
    # The board has no control for these, so the message says which command has.
    "--geocoder-url": "`bet-routing matrix --geocoder-url URL`",
    "a larger --max-snap": "`bet-routing matrix --max-snap METRES`",
    "add --refresh": "use `bet-routing matrix --refresh`",
}
_PHRASES = re.compile("|".join(map(re.escape, REWORDED)))


def for_the_board(message: str) -> str:
    """The message with the board's steps in the place of flags and commands."""
    return _PHRASES.sub(lambda found: REWORDED[found[0]], message)
