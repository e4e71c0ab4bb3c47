"""Notices, warnings and errors, on standard error."""

import sys


def say(message: str) -> None:
    """Print a line, with any escape codes in users' text made harmless."""
    from bet_routing.model.text import printable

    # Looked up on each call, as a live progress display stands in for the stream.
    print(printable(message), file=sys.stderr, flush=True)


def warn(message: str) -> None:
    """Print a warning."""
    say(f"Warning: {message}")
