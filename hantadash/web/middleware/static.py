"""Static files: compressed once, and cached by browsers."""

import hashlib
from functools import lru_cache
from importlib.resources import files
from pathlib import Path

import plotly
from dash import Dash
from dash.fingerprint import check_fingerprint
from flask import Flask, Response, request, send_file

from hantadash.web.asset_folder import assets_folder
from hantadash.web.middleware.compression import ENCODINGS, accepted_encoding, compress

PLOTLY_ROUTE = f"vendor/plotly-{plotly.__version__}.min.js"
_STATIC = ("/_dash-component-suites/", "/assets/", "/vendor/")
_FOREVER = "public, max-age=31536000, immutable"
# Python takes types from the system, and Windows' registry often has text/plain for scripts.
_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".js": "text/javascript",
    ".json": "application/json",
    ".map": "application/json",
    ".mjs": "text/javascript",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}


def plotly_script() -> bytes:
    return files("plotly").joinpath("package_data", "plotly.min.js").read_bytes()


def _compress(content: bytes, kind: str, encoding: str) -> tuple[bytes, str, str]:
    body = compress(content, encoding, once=True)
    return body, kind, hashlib.sha256(body).hexdigest()[:20]


@lru_cache(maxsize=2)
def compressed_plotly(encoding: str) -> tuple[bytes, str, str]:
    return _compress(plotly_script(), "text/javascript; charset=utf-8", encoding)


def serve_static(app: Dash, server: Flask, *, fresh_assets: bool) -> None:
    # By the file's own name, so that the table cannot outgrow the set of real files.
    compressed = {(f"/{PLOTLY_ROUTE}", name): compressed_plotly(name) for name in ENCODINGS}

    @server.get(f"/{PLOTLY_ROUTE}")
    def plotly_js() -> Response:
        return Response(plotly_script(), mimetype="text/javascript")

    @server.get("/favicon.ico")
    def icon() -> Response:
        return send_file(assets_folder() / "icon.svg", _TYPES[".svg"])

    def wanted_file() -> tuple[str, str] | None:
        path, encoding = request.path, accepted_encoding()
        if request.method != "GET" or not encoding or "/." in path or "//" in path:
            return None
        if fresh_assets and path.startswith("/assets/"):
            return None
        if path.startswith(_STATIC) or (path == "/_dash-layout" and not callable(app.layout)):
            return str(check_fingerprint(path)[0]), encoding
        return None

    @server.before_request
    def from_memory() -> Response | None:
        if (wanted := wanted_file()) is None or wanted not in compressed:
            return None
        (name, encoding), (body, kind, tag) = wanted, compressed[wanted]
        # An address that changes with the content may be kept for ever; any other is revalidated.
        versioned = name != request.path or name.startswith("/vendor/")
        headers = {"Content-Encoding": encoding, "Vary": "Accept-Encoding"}
        headers["Cache-Control"] = _FOREVER if versioned else "no-cache"
        response = Response(body, content_type=kind, headers=headers)
        response.set_etag(tag)
        response.make_conditional(request)
        return response

    @server.after_request
    def compress_once(response: Response) -> Response:
        wanted = wanted_file()
        if wanted is None or wanted in compressed or response.status_code != 200:
            return response
        response.direct_passthrough = False
        compressed[wanted] = _compress(response.get_data(), response.content_type, wanted[1])
        response.close()
        return from_memory() or response

    # Flask runs these last to first, so the type is right before `compress_once` keeps it.
    @server.after_request
    def set_type(response: Response) -> Response:
        served = response.status_code in (200, 206) and request.path.startswith(_STATIC)
        if served and (kind := _TYPES.get(Path(request.path).suffix.lower())):
            response.mimetype = kind
        return response
