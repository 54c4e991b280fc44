"""The Dash callbacks. Each reads the page's state, calls the cached solver and answers.

The dcc.Store "view" holds the settled state: a callback of your own can take it as an Input, and
read it with `read_view`. The page's scripts ask through a pair of stores for each of the CHANNELS.
"""

import base64
from collections.abc import Callable
from functools import wraps
from typing import Any

import orjson
import segno
from dash import ClientsideFunction, Dash, Input, Output, dcc, set_props
from flask import abort

from hantadash.inputs import InputError, split_query
from hantadash.web.exports import downloads
from hantadash.web.exports.animation import map_file
from hantadash.web.exports.caption import caption
from hantadash.web.jobs.recent import Recent
from hantadash.web.jobs.scheduler import Failure, Jobs, Waiting
from hantadash.web.jobs.tasks import Task, fingerprint
from hantadash.web.replies import films, frames, models
from hantadash.web.replies.frames import Reply
from hantadash.web.replies.requests import (
    Request,
    after_click,
    deeper_than,
    file_of,
    malformed,
    panel_named,
    panels_named,
    part,
    slider_of,
    view_of,
)
from hantadash.web.state.labels import model_in, with_labels
from hantadash.web.state.links import pins_lost, salvage
from hantadash.web.state.scenario_file import read_file
from hantadash.web.view import uploads

CHANNELS = ("open", "frame", "film", "panels", "verdict", "edit", "upload", "export", "qr")
_LONGEST_QR = 2900
_DEEPEST = 3


def stores() -> list[Any]:
    pairs = [f"{channel}-{side}" for channel in CHANNELS for side in ("request", "reply")]
    # Until the link is read, the view is empty, which `read_view` takes for the defaults.
    view = dcc.Store(id="view", data={})
    return [view, *(dcc.Store(id=name) for name in pairs), dcc.Download(id="download")]


def _answering(work: Callable[[Request], Reply]) -> Callable[[Any], Reply]:
    """Bad input is an ordinary answer, and each answer names its request."""

    @wraps(work)
    def answer(given: Any) -> Reply:
        request = given if isinstance(given, dict) else {}
        if request.get("channel") not in (None, *CHANNELS):
            abort(400, "The request's channel is unknown.")
        if not isinstance(request.get("id"), int | None):
            abort(400, "The request's id must be a whole number.")
        try:
            if request is not given:
                raise malformed("The request must be an object.")
            if deeper_than(request, _DEEPEST):
                raise malformed("The request is nested too deeply.")
            reply = work(request)
        except InputError as error:
            # What is said of a link or a file keeps the names that the user wrote there.
            state = request.get("state")
            message = str(error) if state is None else with_labels(error, model_in(state))
            reply = {"error": {"name": error.name, "message": message}}
        reply |= {name: request.get(name) for name in ("channel", "id")}
        # Dash's own encoder walks a whole figure in Python once it meets a component.
        written = orjson.dumps(
            reply, default=frames.component_json, option=orjson.OPT_SERIALIZE_NUMPY
        )
        return dict(orjson.loads(written))

    return answer


def register_callbacks(app: Dash, jobs: Jobs) -> None:
    recent_frames = Recent(most_bytes=2_000_000)
    for channel in CHANNELS:
        app.clientside_callback(
            ClientsideFunction("hantadash", "hear"), Input(f"{channel}-reply", "data")
        )

    @app.callback(Output("open-reply", "data"), Input("open-request", "data"))
    @_answering
    def open_link_or_file(request: Request) -> Reply:
        if "file" in request:
            view, ignored = read_file(file_of(request))
        else:
            view, ignored = salvage(split_query(part(request, "query", str)))
        unpinned = pins_lost(part(request, "leaving", dict), view)
        return {"state": view.state, "ignored": ignored, "unpinned": unpinned}

    @app.callback(Output("frame-reply", "data"), Input("frame-request", "data"))
    @_answering
    def settle(request: Request) -> Reply:
        """A settled change: the verdict, and the panels that are quick to draw."""
        view, shown = view_of(request), part(request, "panels", dict)
        if click := part(request, "click", dict):
            view = after_click(view, click)
        described = part(request, "described", str)
        # A class that follows a lesson asks for the same frames.
        key = fingerprint(view.key, view["tab"], shown, described)
        if (reply := recent_frames.get(key)) is None:
            recent_frames.keep(
                key, reply := frames.frame(view, panels_named(shown), shown, described)
            )
        set_props("view", {"data": view.state})
        return {**reply, "caption": caption(view.scenario)}

    @app.callback(Output("film-reply", "data"), Input("film-request", "data"))
    @_answering
    def film(request: Request) -> Reply:
        view, parts = view_of(request), part(request, "parts", list)
        name = slider_of(request, view)
        if not all(type(index) is int and 0 <= index < 100 for index in parts):
            raise malformed("The request's parts must be small whole numbers.")
        panels = panels_named(part(request, "panels", list))
        return films.film(view, name, panels, parts, part(request, "urgent", bool), jobs)

    @app.callback(Output("panels-reply", "data"), Input("panels-request", "data"))
    @_answering
    def slow_panels(request: Request) -> Reply:
        """Each panel, or the progress towards it. Asking again is what keeps its job alive."""
        view, stages = view_of(request), part(request, "panels", dict)
        found = {p.name: frames.fetch(p, view, jobs, stages[p.name]) for p in panels_named(stages)}
        return {"panels": found}

    @app.callback(Output("verdict-reply", "data"), Input("verdict-request", "data"))
    @_answering
    def slow_verdict(request: Request) -> Reply:
        return frames.long_run(view_of(request), panels_named(part(request, "panels", list)), jobs)

    @app.callback(Output("edit-reply", "data"), Input("edit-request", "data"))
    @_answering
    def check_text(request: Request) -> Reply:
        """Leniently, since a bad value in some box is no fault of the text."""
        view, _ = salvage(part(request, "state", dict).items())
        return models.edit(view.scenario, part(request, "text", str))

    @app.callback(Output("upload-reply", "data"), Input("upload-request", "data"))
    @_answering
    def upload(request: Request) -> Reply:
        options = {name: str(value) for name, value in part(request, "options", dict).items()}
        answer = jobs.run_privately(Task(uploads.read_upload, (file_of(request), options)))
        if isinstance(answer, Failure):
            raise InputError("file", answer.message)
        return {"busy": True} if isinstance(answer, Waiting) else dict(answer)

    @app.callback(Output("export-reply", "data"), Input("export-request", "data"))
    @_answering
    def export(request: Request) -> Reply:
        view, kind = view_of(request), part(request, "kind", str)
        if kind == "inputs":
            return {"rows": downloads.inputs(view)}
        if kind in ("png", "gif"):
            # The page saves these itself, since a still also goes into its report.
            file = map_file(view, part(request, "frame", int) if kind == "png" else None, jobs)
            return {"file": base64.b64encode(file).decode()} if file else {"waiting": True}
        if kind == "csv":
            made = downloads.panel_csv(panel_named(request.get("panel")), view, jobs)
        elif kind == "monthly":
            made = downloads.monthly_csv(view, jobs)
        elif kind == "page":
            name = slider_of(request, view)
            made = downloads.page(view, name, panels_named(part(request, "panels", list)), jobs)
        else:
            made = downloads.whole_view(kind, view)
        if made is None:
            return {"waiting": True}
        set_props("download", {"data": dcc.send_string(made.text, made.name, made.kind)})
        return {"saved": made.name}

    @app.callback(Output("qr-reply", "data"), Input("qr-request", "data"))
    @_answering
    def qr_code(request: Request) -> Reply:
        link = part(request, "link", str).encode()
        if not 0 < len(link) <= _LONGEST_QR:
            raise InputError(
                "link", "This link is too long for a QR code. Remove a pin, or copy the link."
            )
        return {"image": segno.make_qr(link, error="l").svg_data_uri(scale=4, light="#fff")}
