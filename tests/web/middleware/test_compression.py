import gzip

import brotli
import pytest
from dash import dcc, html

from hantadash.web import app
from hantadash.web.middleware.static import PLOTLY_ROUTE
from tests.helpers.calling import ROUTE, callback_body
from tests.helpers.visitor import Visitor

ACCEPTED = pytest.mark.parametrize(
    ("accepted", "used", "unpack"),
    [("gzip, br", "br", brotli.decompress), ("gzip, br;q=0", "gzip", gzip.decompress)],
)


@ACCEPTED
@pytest.mark.parametrize("path", [PLOTLY_ROUTE, "assets/js/calls.js", "_dash-layout"])
def test_static_files_are_compressed_and_revalidated(visitor, path, accepted, used, unpack):
    headers = {"Accept-Encoding": accepted}
    packed = visitor.http.get(path, headers=headers)
    assert (packed.content_encoding, packed.headers["Vary"]) == (used, "Accept-Encoding")
    assert unpack(packed.data) == visitor.get(path).data
    headers["If-None-Match"] = packed.headers["ETag"]
    assert visitor.http.get(path, headers=headers).status_code == 304


@ACCEPTED
def test_replies_are_compressed(visitor, accepted, used, unpack):
    headers = {"Accept-Encoding": accepted}
    body = callback_body("frame", {"panels": {"series": None}})
    packed = visitor.http.post(ROUTE, json=body, headers=headers)
    assert (packed.content_encoding, packed.headers["Vary"]) == (used, "Accept-Encoding")
    assert unpack(packed.data) == visitor.http.post(ROUTE, json=body).data
    assert b"<title>Hantadash" in unpack(visitor.http.get("/", headers=headers).data)


@pytest.mark.parametrize("fresh", [False, True])
def test_a_changed_asset_is_served_only_to_a_developer(fresh_cache, monkeypatch, tmp_path, fresh):
    for name, value in (fresh_cache() | {"HANTADASH_FRESH_ASSETS": str(int(fresh))}).items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(app, "assets_folder", lambda: tmp_path)
    http = app.create_app().server.test_client()
    for text in ("old", "newer"):
        (tmp_path / "a.css").write_text(text)
        response = http.get("/assets/a.css", headers={"Accept-Encoding": "br"})
    assert (response.data if fresh else brotli.decompress(response.data)) == (
        b"newer" if fresh else b"old"
    )
    assert response.headers["Cache-Control"] == "no-cache"


def test_polyfills_are_sent_only_once_a_component_may_need_them(visitor):
    assert "polyfill@" not in visitor.get("/").text
    extended = app.create_app()
    extended.layout = [*extended.layout, html.Div(dcc.Graph())]
    assert "polyfill@" in Visitor(extended.server).get("/").text
