"""The plan's screen, and all that can be done from it."""

from io import BytesIO
from tempfile import TemporaryDirectory

import numpy as np
from flask import Blueprint, Response, abort, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue

import bet_routing
from bet_routing.api import output_names
from bet_routing.board.outcome import outcome
from bet_routing.board.plan_state import plan_state
from bet_routing.board.web import asked, changing, desk, page
from bet_routing.formats.atomic import write_files
from bet_routing.report.templating import Json, for_json
from bet_routing.report.wording import Wording
from bet_routing.roads.shapes import road_shapes

views = Blueprint("plan", __name__)


@views.get("/plan")
def plan() -> ResponseReturnValue:
    """The board itself, once there is a day."""
    with desk().reading():
        if (day := desk().day) is None:
            return redirect(url_for("setup.start"))
        return page("plan", day=day, data=plan_state(desk()), files=output_names(day))


@views.get("/state")
def state() -> Json:
    """What the screen draws."""
    with desk().reading():
        return plan_state(desk())


@views.post("/<any(move, preview):what>")
def move(what: str) -> Json:
    """Move an order, or only say what that would do."""
    order, truck = asked("order", str), asked("truck", str | None)
    with changing():
        day, before = desk().ready_day(), desk().ready_plan()
        after = bet_routing.move_order(day, before, order, truck, asked("position", int | None))
        carriers = (r.truck for r in after.routes if day.index_of[order] in r.itinerary.orders)
        title = f"{order} to {next(carriers, 'the unserved')}"
        news = for_json(outcome(Wording.of(day, None), before, after, f"Moved {title}"))
        if what == "preview":
            return {"outcome": news}
        desk().commit(day, after, f"moving {title}")
        return plan_state(desk()) | {"outcome": news}


@views.post("/<any(undo, redo):what>")
def step(what: str) -> Json:
    """Go back to the plan before, or forward again."""
    with changing():
        label = desk().step(back=what == "undo")
        title = f"{'Undid' if what == 'undo' else 'Redid'} {label}"
        return state() | {"outcome": for_json({"title": title})}


@views.post("/shapes")
def shapes() -> Json:
    """Get the roads under the plan. A service may take a while, so no edit waits for this."""
    with desk().reading():
        day, shown = desk().ready_day(), desk().ready_plan()
    found = road_shapes(day, shown)
    with desk().reading():
        fresh = {leg: np.array(line) for leg, line in found.items() if leg not in desk().shapes}
        if day is desk().day:
            desk().shapes = {**desk().shapes, **fresh}  # type: ignore[dict-item]
    return {"changed": bool(fresh)}


@views.get("/files/<name>")
def file(name: str) -> Response:
    """One of the files that `solve` would write for the plan, which is also left in `out`."""
    with desk().reading():
        day, stamp = desk().ready_day(), desk().stamp
        shown = desk().result or desk().ready_plan()
    if name not in output_names(day):
        abort(404)
    with TemporaryDirectory() as scratch:
        # Saved elsewhere first, so that plan.json is never out of its place.
        made = {each.name: each.read_bytes() for each in bet_routing.save(day, shown, scratch)}
    with desk().changing(stamp):
        write_files({desk().folder.out / n: made[n] for n in made if n != "plan.json"})
    is_download = "download" in request.args
    return send_file(BytesIO(made[name]), as_attachment=is_download, download_name=name)
