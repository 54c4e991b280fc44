"""Under `nosniff` a wrong type blanks the page, and Windows' registry can hold any."""

import mimetypes
import re
from pathlib import PurePath

import pytest

from hantadash.web.app import create_app
from hantadash.web.asset_folder import assets_folder

TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".ico": "image/svg+xml",
    ".csv": "text/csv",
}


@pytest.mark.usefixtures("visitor")
def test_types_do_not_come_from_the_system(monkeypatch):
    mimetypes.init()
    for suffix in TYPES:
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    http, folder = create_app().server.test_client(), assets_folder()
    paths = re.findall(r'<script src="([^"?]+)', http.get("/").text)
    paths += [f"/assets/{path.relative_to(folder)}" for path in folder.rglob("*.*")]
    for path in [*paths, "/favicon.ico"]:
        for encoding in ("identity", "gzip", "gzip"):  # the last comes from memory
            with http.get(path, headers={"Accept-Encoding": encoding}) as response:
                assert response.mimetype == TYPES[PurePath(path).suffix], path
    assert http.get("/assets/missing.js").mimetype == "text/plain"
