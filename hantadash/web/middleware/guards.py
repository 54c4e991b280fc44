"""What every request passes through: the path prefix, limits, headers and error pages."""

import logging
import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from dash import Dash
from dash.exceptions import DependencyException, InvalidResourceError
from flask import Flask, Response, abort, request
from werkzeug.exceptions import HTTPException

from hantadash.web.middleware.bodies import LARGEST_REQUEST, StrictJSON, check_callback_body

# Dash has routes that this page never uses, and shows the page at any other address.
_ROUTES = re.compile(
    r"/(embed|healthz|favicon\.ico|_dash-layout|_dash-dependencies|_dash-update-component|(assets|vendor|_dash-component-suites)/.+)?"
)

_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}

_log = logging.getLogger("hantadash")


def under_prefix(server: Flask, prefix: str) -> None:
    """Answer with the prefix or without it, so that a proxy may strip it or pass it on."""
    inner = server.wsgi_app

    def stripped(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if path == prefix[:-1]:
            query = environ.get("QUERY_STRING")
            start_response(
                "308 Permanent Redirect", [("Location", prefix + (f"?{query}" if query else ""))]
            )
            return []
        if path.startswith(prefix):
            environ["PATH_INFO"] = path[len(prefix) - 1 :]
        return inner(environ, start_response)

    if prefix != "/":
        server.wsgi_app = stripped  # type: ignore[method-assign]


def _policy(app: Dash) -> str:
    # plotly.js and MathJax write style attributes. Exports go through data and blob images.
    return (
        f"default-src 'self'; script-src 'self' {' '.join(app.csp_hashes())}; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        "object-src 'none'; base-uri 'none'; form-action 'none'"
    )


def _send_headers(app: Dash, server: Flask) -> None:
    """On every response, however it came about. Only the embed view may be framed."""
    inner = server.wsgi_app

    # Not before the first response, so that it covers clientside callbacks that are added later.
    @cache
    def headers_for(framed: bool) -> list[tuple[str, str]]:
        if framed:
            return [*_HEADERS.items(), ("Content-Security-Policy", _policy(app))]
        return [
            *_HEADERS.items(),
            ("Content-Security-Policy", f"{_policy(app)}; frame-ancestors 'none'"),
            ("X-Frame-Options", "DENY"),
        ]

    def with_headers(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        def start(status: str, headers: list[tuple[str, str]], *rest: Any) -> Any:
            framed = environ.get("PATH_INFO") == "/embed"
            return start_response(status, headers + headers_for(framed), *rest)

        return inner(environ, start)

    server.wsgi_app = with_headers  # type: ignore[method-assign]


def _refusal(status: int, message: str) -> Response:
    return Response(message + "\n", status, mimetype="text/plain")


def guard(app: Dash, server: Flask) -> None:
    _send_headers(app, server)
    server.json = StrictJSON(server)

    @server.before_request
    def admit() -> None:
        known = _ROUTES.fullmatch(request.path) and "\0" not in request.path
        if not known or (request.endpoint == "/<path:path>" and request.path != "/embed"):
            abort(404)
        request.max_content_length = LARGEST_REQUEST
        if request.path == "/_dash-update-component" and request.method == "POST":
            check_callback_body(app)

    def explain(error: Exception) -> Response:
        missing = isinstance(error, DependencyException | InvalidResourceError | FileNotFoundError)
        # Within a callback, a missing file is a fault of ours.
        if missing and request.method != "POST":
            return _refusal(404, "Not Found.")
        if isinstance(error, HTTPException):
            # Werkzeug's own descriptions are long, and belong to the class.
            return _refusal(error.code or 400, vars(error).get("description", f"{error.name}."))
        _log.error("A request to %r failed.", request.path, exc_info=error)
        return _refusal(500, "Something went wrong on the server. Its log has the details.")

    for kind in (Exception, InvalidResourceError):
        server.register_error_handler(kind, explain)
