"""The ALNS settings file that `tune` writes and `solve --settings` reads."""

import json
import tomllib
from collections.abc import Mapping
from pathlib import Path

from bet_routing.model import InputError

_FORMAT = 1


def read_settings(path: Path) -> dict[str, object]:
    """The table `[alns]`. The solver checks its values."""
    try:
        document = tomllib.loads(path.read_text("utf-8-sig"))
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}.") from error
    table = document.pop("alns", None)
    if document.pop("format", _FORMAT) != _FORMAT:
        raise InputError(f"{path}: this version reads format {_FORMAT}. Upgrade bet-routing.")
    if document or not isinstance(table, dict):
        raise InputError(f"{path}: put every setting under one table, [alns].")
    return table


def settings_toml(settings: Mapping[str, object]) -> str:
    """The text of a settings file."""
    lines = [f"{name} = {json.dumps(value)}" for name, value in settings.items()]
    return "\n".join([f"format = {_FORMAT}", "", "[alns]", *lines, ""])
