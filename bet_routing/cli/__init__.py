"""The `bet-routing` command: one thin module a subcommand.

Modules here import heavy libraries inside their commands, so that `--help` answers at once.
"""

from bet_routing.cli.main import main

__all__ = ["main"]
