"""What the views share: the desk, the request's values, and the frame around each page."""

from contextlib import AbstractContextManager
from typing import Any

from flask import current_app, render_template, request

from bet_routing.board.desk import Desk
from bet_routing.model import InputError


def desk() -> Desk:
    """The desk of the app that is answering."""
    found: Desk = current_app.config["DESK"]
    return found


def changing(*, of_plan: bool = True) -> AbstractContextManager[None]:
    """Hold the desk, unless the files have changed since the page that asks was drawn."""
    return desk().changing(request.headers.get("X-Stamp"), of_plan=of_plan)


def asked(name: str, kind: Any, part: object = None) -> Any:
    """A value of the request's JSON, or of a `part` of it. It must be of this type or union."""
    body = request.get_json() if part is None else part
    value = body.get(name) if isinstance(body, dict) else None
    if not isinstance(value, kind):
        raise InputError(f"The request's {name} is missing or of the wrong type.")
    return value


def page(name: str, **context: object) -> str:
    """One of the board's screens. Those before the plan's do not depend on the plan."""
    folder, job = desk().folder, desk().job
    stamp = desk().stamp if name == "plan" else desk().stamp.partition("-")[0]
    frame = {"screen": name, "folder": folder, "stamp": stamp, "job": job}
    return render_template(f"{name}.html", **frame, has_day=desk().day is not None, **context)
