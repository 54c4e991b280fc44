"""What every request passes through: the path prefix, limits, headers and error pages."""

import logging
import re
from collections.abc import Iterable
from typing import Any

from dash import Dash
from dash.exceptions import DependencyException, InvalidResourceError
from flask import Flask, Response, abort, request
from werkzeug.exceptions import HTTPException

from hantadash.observations.sheets import LARGEST_FILE

LARGEST_REQUEST = 1_000_000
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


def _send_headers(server: Flask, policy: str) -> None:
    """On every response, however it came about. Only the embed view may be framed."""
    inner = server.wsgi_app
    framed = [*_HEADERS.items(), ("Content-Security-Policy", policy)]
    usual = [
        *_HEADERS.items(),
        ("Content-Security-Policy", f"{policy}; frame-ancestors 'none'"),
        ("X-Frame-Options", "DENY"),
    ]

    def with_headers(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        more = framed if environ.get("PATH_INFO") == "/embed" else usual
        return inner(
            environ, lambda status, headers, *rest: start_response(status, headers + more, *rest)
        )

    server.wsgi_app = with_headers  # type: ignore[method-assign]


def _refusal(status: int, message: str) -> Response:
    return Response(message + "\n", status, mimetype="text/plain")


def guard(app: Dash, server: Flask) -> None:
    _send_headers(server, _policy(app))

    @server.before_request
    def admit() -> None:
        known = _ROUTES.fullmatch(request.path) and "\0" not in request.path
        if not known or (request.endpoint == "/<path:path>" and request.path != "/embed"):
            abort(404)
        request.max_content_length = LARGEST_FILE * 4 // 3 + 100_000

    def explain(error: Exception) -> Response:
        if isinstance(error, DependencyException | InvalidResourceError | FileNotFoundError):
            return _refusal(404, "Not Found.")
        if isinstance(error, HTTPException):
            return _refusal(error.code or 400, f"{error.name}.")
        _log.error("A request to %r failed.", request.path, exc_info=error)
        return _refusal(500, "Something went wrong on the server. Its log has the details.")

    for kind in (Exception, InvalidResourceError):
        server.register_error_handler(kind, explain)
