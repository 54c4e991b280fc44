"""The routes that the page's scripts call. They are private to the page, and check everything."""

import math
from dataclasses import replace
from typing import Any, TypeVar

import orjson
import segno
from flask import Blueprint, Response, request

from hantadash.inputs import InputError, split_query
from hantadash.web.exports import downloads
from hantadash.web.jobs.recent import RecentFrames
from hantadash.web.jobs.scheduler import Failure, Jobs, Waiting
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.base import Panel
from hantadash.web.panels.registry import PANELS
from hantadash.web.replies import frames
from hantadash.web.state import uploads
from hantadash.web.state.links import read_view, salvage
from hantadash.web.state.scenario_file import read_file
from hantadash.web.state.view import View

Kind = TypeVar("Kind")
Body = dict[str, Any]

_LONGEST_QR = 2900
_DEEPEST = 3


def _component(value: Any) -> Any:
    return value.to_plotly_json()


def _encoded(payload: object) -> bytes:
    return orjson.dumps(payload, default=_component, option=orjson.OPT_SERIALIZE_NUMPY)


def reply(payload: object, status: int = 200) -> Response:
    body = payload if isinstance(payload, bytes) else _encoded(payload)
    return Response(body, status, {"Cache-Control": "no-store"}, content_type="application/json")


def _nests_beyond(value: dict[str, Any] | list[Any], depth: int) -> bool:
    inner = value.values() if isinstance(value, dict) else value
    return depth < 1 or any(
        _nests_beyond(part, depth - 1) for part in inner if isinstance(part, dict | list)
    )


def _body() -> Body:
    try:
        body = orjson.loads(request.get_data())
    except orjson.JSONDecodeError:
        body = None
    if not isinstance(body, dict) or _nests_beyond(body, _DEEPEST):
        raise InputError(
            "request", f"The request must be a JSON object, nested at most {_DEEPEST} deep."
        )
    return body


def _part(body: Body, name: str, kind: type[Kind]) -> Kind:
    """A member of the request, or an empty one of its kind."""
    value = body.get(name, kind())
    if not isinstance(value, kind):
        raise InputError("request", f"The request's {name} must be a {kind.__name__}.")
    return value


def _panel(name: object) -> Panel:
    if not isinstance(name, str) or name not in PANELS:
        raise InputError("request", f"panel must be one of {', '.join(PANELS)}.")
    return PANELS[name]


def _view(body: Body) -> View:
    view, packed = read_view(_part(body, "state", dict)), _part(body, "data", dict)
    return replace(
        view, data=uploads.unpack(packed) if packed else None, draft=_part(body, "draft", bool)
    )


def _after_click(view: View, click: Body) -> View:
    panel, point = _panel(click.get("panel")), (click.get("x"), click.get("y"))
    x, y = (float(v) if isinstance(v, int | float) else math.nan for v in point)
    if not panel.click or not abs(x) + abs(y) < 1e15:
        raise InputError("request", "A click needs a panel that takes one, and two numbers.")
    return read_view(view.state | panel.click(view, x, y))


def _frame(body: Body, shown: Body) -> frames.Reply:
    view = _view(body)
    if click := _part(body, "click", dict):
        view = _after_click(view, click)
    return frames.frame(view, [_panel(name) for name in shown], shown)


def blueprint(jobs: Jobs) -> Blueprint:
    api = Blueprint("api", __name__, url_prefix="/api")
    recent = RecentFrames()

    @api.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        # A mistyped value is an ordinary answer; a browser would log a 400 as an error.
        status = 400 if error.name == "request" else 200
        return reply({"error": {"name": error.name, "message": str(error)}}, status)

    @api.post("/open")
    def open_link() -> Response:
        if file := request.files.get("file"):
            view, ignored = read_file(file.read())
        else:
            view, ignored = salvage(split_query(_part(_body(), "query", str)))
        return reply({"state": view.state, "ignored": ignored})

    @api.post("/read")
    def read_upload() -> Response:
        if "file" not in request.files:
            raise InputError("request", "The request must hold a file.")
        answer = jobs.run_privately(
            Task(uploads.read_upload, (request.files["file"].read(), request.form.to_dict()))
        )
        if isinstance(answer, Failure):
            raise InputError("file", answer.message)
        return reply({"busy": True} if isinstance(answer, Waiting) else answer)

    @api.post("/export")
    def export() -> Response:
        body = _body()
        if (kind := _part(body, "kind", str)) == "csv":
            return reply(downloads.panel_csv(_panel(body.get("panel")), _view(body), jobs))
        return reply(downloads.whole_view(kind, _view(body)))

    @api.post("/qr")
    def qr_code() -> Response:
        link = _part(_body(), "link", str).encode()
        if not 0 < len(link) <= _LONGEST_QR:
            raise InputError(
                "link", "This link is too long for a QR code. Remove a pin, or copy the link."
            )
        return reply({"image": segno.make_qr(link, error="l").svg_data_uri(scale=4, light="#fff")})

    @api.post("/frame")
    def frame() -> Response:
        body = _body()
        shown = _part(body, "panels", dict)
        if not body.get("draft") or body.get("data"):
            return reply(_frame(body, shown))
        # In a drag nearly every picture is new, so which ones the page holds does not matter.
        shown = {
            name: key if _panel(name).live and _panel(name).inputs else None
            for name, key in shown.items()
        }
        return reply(
            recent.get(repr(body | {"panels": shown}), lambda: _encoded(_frame(body, shown)))
        )

    @api.post("/panel")
    def panel() -> Response:
        body = _body()
        return reply(frames.fetch(_panel(body.get("panel")), _view(body), jobs, body.get("stage")))

    return api
