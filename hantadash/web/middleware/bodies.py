"""Checking the body of a callback's request, which Dash itself takes on trust."""

from typing import Any

import orjson
from dash import Dash
from flask import abort, request
from flask.json.provider import DefaultJSONProvider

from hantadash.observations.formats.sheets import LARGEST_FILE
from hantadash.web.replies.requests import deeper_than

LARGEST_REQUEST = 1_000_000
LARGEST_UPLOAD = LARGEST_FILE * 4 // 3 + 100_000
_UPLOAD = "upload-reply.data"
# An upload is one long string. As many bytes of small values would take far more memory to parse.
_MOST_UPLOAD_VALUES = 10_000
# Enough for a figure or a tree of components.
_DEEPEST = 64
_BACKGROUND_KEYS = ("cacheKey", "job", "oldJob", "cancelJob")


class StrictJSON(DefaultJSONProvider):
    """Refuses what could not be written back, such as NaN and half a surrogate pair."""

    def loads(self, s: str | bytes, **unused: Any) -> Any:
        return orjson.loads(s)


def _read() -> dict[str, Any]:
    if "Content-Encoding" in request.headers:
        abort(415, "The body must not be compressed.")
    request.max_content_length = LARGEST_UPLOAD
    content = request.get_data()
    large = len(content) > LARGEST_REQUEST
    if large and sum(map(content.count, (b",", b"[", b"{"))) > _MOST_UPLOAD_VALUES:
        abort(413)
    body = request.get_json(silent=True)
    if large and not (isinstance(body, dict) and body.get("output") == _UPLOAD):
        abort(413)
    if not isinstance(body, dict) or deeper_than(body, _DEEPEST):
        abort(400, f"The body must be a JSON object, nested at most {_DEEPEST} deep.")
    return body


def _names(given: object, wanted: Any) -> bool:
    """Whether this names the property that one of a callback's dependencies does."""
    if not isinstance(given, dict) or not isinstance(given.get("property"), str):
        return False
    name, pattern = given.get("id"), wanted["id"].startswith("{")
    if pattern:
        fixed = orjson.loads(wanted["id"])
        same = (
            isinstance(name, dict)
            and name.keys() == fixed.keys()
            and all(isinstance(value, str | int | float) for value in name.values())
            # A wildcard is written as a list.
            and all(isinstance(value, list) or name[key] == value for key, value in fixed.items())
        )
    else:
        same = name == wanted["id"]
    return same and given["property"].partition("@")[0] == wanted["property"].partition("@")[0]


def _fits(given: object, wanted: list[Any]) -> bool:
    def fits_one(item: object, dependency: Any) -> bool:
        if dependency["id"].startswith("{") and '["ALL' in dependency["id"]:
            return isinstance(item, list) and all(_names(one, dependency) for one in item)
        return _names(item, dependency)

    return (
        isinstance(given, list) and len(given) == len(wanted) and all(map(fits_one, given, wanted))
    )


def _outputs_fit(given: object, callback: dict[str, Any]) -> bool:
    if callback["no_output"]:
        return True
    wanted = callback["output"]
    if not isinstance(wanted, list | tuple):
        given, wanted = [given], [wanted]
    return _fits(given, [output.to_dict() for output in wanted])


def check_callback_body(app: Dash) -> None:
    """Compares it with the app's own table, so that a callback added later needs no entry here."""
    body = _read()
    if any(key.startswith("stream") for key in body):
        abort(400, "This server does not stream.")
    if not isinstance(output := body.get("output"), str):
        abort(400, "The body must name an output.")
    callback = app.callback_map.get(output, {})
    if "callback" not in callback:
        abort(404, "No callback on the server has that output.")
    if not callback["background"] and any(key in request.args for key in _BACKGROUND_KEYS):
        abort(400, "This callback does not run in the background.")
    for side in ("inputs", "state"):
        if not _fits(body.get(side, []), callback[side]):
            abort(400, f"The body's {side} must match the callback's.")
    if not _outputs_fit(body.get("outputs"), callback):
        abort(400, "The body's outputs must match the callback's.")
    changed = body.get("changedPropIds", [])
    if not isinstance(changed, list) or not all(isinstance(name, str) for name in changed):
        abort(400, "The body's changedPropIds must be a list of names.")
