import io
import os
from unittest.mock import patch

import pytest

from hantadash.web.app import create_app
from tests.serving import wait_until


class Visitor:
    """Asks the app what the page's scripts would."""

    def __init__(self, server):
        self.http = server.test_client()

    def get(self, path):
        return self.http.get(path)

    def post(self, route, **body):
        return self.http.post(f"/api/{route}", json=body).json

    def frame(self, *panels, **state):
        return self.post("frame", state=state, panels=dict.fromkeys(panels))

    def export(self, kind, state, panel=None):
        def finished():
            reply = self.post("export", kind=kind, state=state, panel=panel)
            return "waiting" not in reply and reply

        return wait_until(finished, 90)["text"]

    def upload(self, route, content, **fields):
        form = {"file": (io.BytesIO(content), "upload"), **fields}
        return self.http.post(f"/api/{route}", data=form).json

    def observations(self, content):
        """A file's data as the page holds them, to pass to `content`."""
        return self.upload("read", content)["data"]

    def content(self, panel, data=None, **state):
        def finished():
            reply = self.post("panel", panel=panel, state=state, data=data or {})
            return "progress" not in reply and reply

        return wait_until(finished, 90)["content"]


@pytest.fixture(scope="session")
def visitor(fresh_cache):
    with patch.dict(os.environ, fresh_cache()):
        return Visitor(create_app().server)
