"""Static files: compressed once, and cached by browsers."""

import gzip
import hashlib
from functools import lru_cache
from importlib.resources import files
from pathlib import Path

import plotly
from dash.fingerprint import check_fingerprint
from flask import Flask, Response, request, send_file

PLOTLY_ROUTE = f"vendor/plotly-{plotly.__version__}.min.js"
_STATIC = ("/_dash-component-suites/", "/assets/", "/vendor/")
_FOREVER = "public, max-age=31536000, immutable"


def assets_folder() -> Path:
    """A wheel holds the assets inside the package; a checkout has them at its top."""
    packaged = Path(__file__).parents[1] / "assets"
    return packaged if packaged.is_dir() else Path(__file__).parents[3] / "assets"


def plotly_script() -> bytes:
    return files("plotly").joinpath("package_data", "plotly.min.js").read_bytes()


def _compress(content: bytes, kind: str) -> tuple[bytes, str, str]:
    body = gzip.compress(content, 6, mtime=0)
    return body, kind, hashlib.sha256(body).hexdigest()[:20]


@lru_cache(maxsize=1)
def compressed_plotly() -> tuple[bytes, str, str]:
    return _compress(plotly_script(), "text/javascript; charset=utf-8")


def serve_static(server: Flask) -> None:
    # By the file's own name, so that the table cannot outgrow the set of real files.
    compressed = {f"/{PLOTLY_ROUTE}": compressed_plotly()}

    @server.get(f"/{PLOTLY_ROUTE}")
    def plotly_js() -> Response:
        return Response(plotly_script(), mimetype="text/javascript")

    @server.get("/favicon.ico")
    def icon() -> Response:
        return send_file(assets_folder() / "icon.svg")

    def wanted_file() -> str | None:
        static = request.method == "GET" and (
            request.path.startswith(_STATIC) or request.path == "/_dash-layout"
        )
        if (
            static
            and request.accept_encodings["gzip"]
            and "/." not in request.path
            and "//" not in request.path
        ):
            return str(check_fingerprint(request.path)[0])
        return None

    @server.before_request
    def from_memory() -> Response | None:
        if (name := wanted_file()) not in compressed:
            return None
        body, kind, tag = compressed[name]
        # An address that changes with the content may be kept for ever; any other is revalidated.
        versioned = name != request.path or name.startswith("/vendor/")
        headers = {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
        headers["Cache-Control"] = _FOREVER if versioned else "no-cache"
        response = Response(body, content_type=kind, headers=headers)
        response.set_etag(tag)
        response.make_conditional(request)
        return response

    @server.after_request
    def compress_once(response: Response) -> Response:
        name = wanted_file()
        if name is None or name in compressed or response.status_code != 200:
            return response
        response.direct_passthrough = False
        compressed[name] = _compress(response.get_data(), response.content_type)
        response.close()
        return from_memory() or response
