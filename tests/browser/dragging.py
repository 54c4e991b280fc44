"""Dragging a slider, and holding up the replies to it."""

_PANELS = 'await import(new URL("assets/js/panels.js", location))'
WHOLE_FILM = f"""async (slider) => {{
  const {{ projector }} = {_PANELS};
  for (const began = performance.now(); performance.now() - began < 90000; ) {{
    const film = projector.filmOf(slider);
    if (!film.missing(0).length) return film.stride;
    await new Promise((done) => setTimeout(done, 40));
  }}
}}"""


class Line:
    """The page's callbacks. Those of the `blocked` channels wait until they are let through."""

    def __init__(self, page):
        self.page, self.blocked, self.waiting, self.sent = page, set(), [], []
        page.route("**/_dash-update-component*", self._hear)

    def _hear(self, route):
        channel = route.request.post_data_json["inputs"][0]["value"]["channel"]
        self.sent.append(channel)
        if channel in self.blocked:
            self.waiting.append((channel, route))
        else:
            route.continue_()

    def wait_for(self, channel, count=1):
        for _ in range(1500):
            routes = [route for name, route in self.waiting if name == channel]
            if len(routes) >= count:
                return routes
            self.page.wait_for_timeout(20)
        raise AssertionError(f"no request for {channel}")

    def answer(self, channel):
        """Let the oldest request through, and wait until its reply has come."""
        route = self.wait_for(channel)[0]
        self.waiting.remove((channel, route))
        with self.page.expect_request_finished(lambda request: request == route.request):
            route.continue_()
        painted(self.page)

    def unblock(self, only=None):
        self.blocked = self.blocked - {only} if only else set()
        for channel, route in self.waiting[::-1]:
            if channel not in self.blocked:
                self.waiting.remove((channel, route))
                route.continue_()


def painted(page):
    page.evaluate("async () => { for (const _ of 'abc') await new Promise(requestAnimationFrame) }")


def point(page, name, part):
    """Move the pointer to a part of a slider's length, and give the value that then shows."""
    box = page.locator(f"#slider-{name}").bounding_box()
    page.mouse.move(box["x"] + 8 + part * (box["width"] - 16), box["y"] + box["height"] / 2)
    painted(page)
    return page.input_value(f"#input-{name}")


def grab(page, name, *, with_film=True):
    page.locator(f"#slider-{name}").hover()
    stride = page.locator(f"#slider-{name}").evaluate(WHOLE_FILM) if with_film else None
    page.mouse.down()
    return stride
