"""Uses the page as a person does."""

from urllib.parse import parse_qsl, urlsplit

import numpy as np

_SETTLED = """async () => {
  const { isSettled, session } = await import(new URL("assets/js/session.js", location));
  const { visiblePanels } = await import(new URL("assets/js/panels.js", location));
  const current = (panel) => panel.element.dataset.status === ""
    && panel.painted === panel.content
    && (!panel.content.figure || (panel.plot.canvas.hidden && panel.plot.element.data));
  const ready = () => session.confirmed && isSettled() && !session.dragging
    && location.search === `?${session.query}` && visiblePanels().every(current);
  for (const began = performance.now(); performance.now() - began < 90000; ) {
    await new Promise((done) => setTimeout(done, 40));
    if (ready()) return true;
  }
  return false;
}"""

_OPEN = """async (query) => {
  const { openLink, session } = await import(new URL("assets/js/session.js", location));
  const unpinned = Object.entries(session.wanted).filter(([name]) => !name.startsWith("pin"));
  session.wanted = { ...Object.fromEntries(unpinned), present: "0" };
  await openLink(query);
}"""

_TIDY = """() => {
  document.querySelector("[data-do=unload]")?.click();
  for (const part of document.querySelectorAll("dialog[open]")) part.close();
  for (const part of document.querySelectorAll("#sidebar details")) part.open = false;
  for (const part of document.querySelectorAll("#sidebar, .page")) part.scrollTop = 0;
}"""

LAPTOP = {"width": 1366, "height": 768}


class Dashboard:
    def __init__(self, page, url):
        self.page, self.url, self.complaints = page, url, []
        page.on("console", lambda m: m.type == "error" and self.complaints.append(m.text))
        page.on("pageerror", lambda error: self.complaints.append(error.stack))
        local = ("http://127.0.0.1:", "blob:", "data:", "file:")
        page.on("request", lambda r: r.url.startswith(local) or self.complaints.append(r.url))

    def load(self, query=""):
        self.page.goto(f"{self.url}?{query}")
        return self.settle()

    def open(self, query=""):
        """As `load`, but within the page where it is loaded already."""
        if not self.page.url.startswith(f"{self.url}?"):
            return self.load(query)
        self.page.evaluate(_OPEN, query)
        return self.settle()

    def tidy_up(self, url):
        """Undo what a test may have changed apart from the view, and hand over its complaints."""
        self.page.unroute_all()
        self.page.set_viewport_size(LAPTOP)
        self.page.emulate_media(color_scheme="light")
        if self.page.url.startswith(f"{url}?"):
            self.page.evaluate(_TIDY)
        else:  # a test's own server has stopped by now, and the page would go on asking it
            self.page.goto("about:blank")
        self.url, complaints, self.complaints = url, self.complaints, []
        return complaints

    def settle(self):
        assert self.page.evaluate(_SETTLED), "the page did not come to rest"
        return self

    @property
    def link(self):
        return dict(parse_qsl(urlsplit(self.page.url).query, keep_blank_values=True))

    @property
    def verdict(self):
        return self.page.locator("#verdict")

    def panel(self, name):
        return self.page.locator(f"[data-panel={name}]")

    def type(self, name, text):
        self.page.fill(f"#input-{name}", text)
        self.page.press(f"#input-{name}", "Enter")
        self.settle()

    def choose(self, name, value):
        self.page.select_option(f"#input-{name}", value)
        self.settle()

    def choose_preset(self, key):
        self.page.select_option("#presets", key)
        self.page.wait_for_url(f"**preset={key}*")
        self.settle()

    def press(self, name, role="button", within=None):
        scope = self.panel(within) if within else self.page
        scope.get_by_role(role, name=name, exact=True).first.click()
        self.settle()

    def plot(self, name, expression):
        return self.panel(name).locator(".plot").evaluate(f"(plot) => {expression}")

    def curve(self, panel, name):
        return np.array(
            self.plot(panel, f"Array.from(plot._fullData.find((t) => t.name === {name!r}).y)")
        )

    def pixel(self, name, x, y):
        self.panel(name).locator(".plot").scroll_into_view_if_needed()
        return self.plot(
            name,
            f"""{{ const {{ xaxis, yaxis }} = plot._fullLayout, box = plot.getBoundingClientRect();
            return [box.x + xaxis._offset + xaxis.d2p({x}),
                    box.y + yaxis._offset + yaxis.d2p({y})]; }}""",
        )

    def click_plot(self, name, x, y):
        self.page.mouse.move(*self.pixel(name, x, y))
        self.page.wait_for_timeout(350)  # longer than a double click
        self.page.mouse.click(*self.pixel(name, x, y))
        self.page.wait_for_timeout(100)
        self.settle()

    def zoom(self, name, corner, opposite):
        self.page.mouse.move(*self.pixel(name, *corner))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(name, *opposite), steps=4)
        self.page.mouse.up()
        self.page.wait_for_timeout(200)
        self.settle()

    def forgive_lost_connections(self):
        """For a test that stops a server on purpose: the browser logs each request that fails."""
        self.complaints[:] = [text for text in self.complaints if "net::ERR_" not in text]
