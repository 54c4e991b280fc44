"""The app's callbacks, asked without a browser."""

import base64

from tests.helpers.calling import ROUTE, FilmPart, callback_body, reply_in
from tests.helpers.serving import wait_until


class Visitor:
    """Asks the app what the page's scripts would."""

    def __init__(self, server):
        self.http = server.test_client()

    def get(self, path):
        return self.http.get(path)

    def post(self, channel, **request):
        return reply_in(self.http.post(ROUTE, json=callback_body(channel, request)).json, channel)

    def frame(self, *panels, **state):
        return self.post("frame", state=state, panels=dict.fromkeys(panels))

    def export(self, kind, state, panel=None, **more):
        def finished():
            reply = self.post("export", kind=kind, state=state, panel=panel, **more)
            return "waiting" not in reply and reply

        return wait_until(finished, 90)["set"]["download"]["data"]["content"]

    def upload(self, channel, content, **options):
        return self.post(channel, file=base64.b64encode(content).decode(), options=options)

    def film(self, slider, part, *panels, **state):
        """The film's stride, and one part of it unless there is no film."""

        def finished():
            asked = {"slider": slider, "parts": [part], "panels": panels, "urgent": True}
            reply = self.post("film", state=state, **asked)
            return (reply["parts"] or not reply["stride"]) and reply

        reply = wait_until(finished, 90)
        return reply["stride"], FilmPart(reply["parts"][str(part)]) if reply["stride"] else None

    def observations(self, content):
        """A file's data as the page holds them, to pass to `content`."""
        return self.upload("upload", content)["data"]

    def content(self, panel, data=None, **state):
        def finished():
            reply = self.post("panels", panels={panel: 0}, state=state, data=data or {})
            reply = reply["panels"][panel]
            return "progress" not in reply and reply

        return wait_until(finished, 90)["content"]
