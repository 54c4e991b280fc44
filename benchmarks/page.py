"""The page in a real browser: the time from launch to the first plot, and following a drag."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.measure import Row, within
from tests.lag import lagging
from tests.serving import free_port, launch, served

_LAPTOP: Any = {"width": 1366, "height": 768}
_CURVE = "[data-panel=series] .js-line"

# Counts changes of the drawn curve, and keeps the figures for replay.
_WATCH = """async () => {
  const { on } = await import("./assets/js/dom.js");
  Object.assign(window, { recorded: [], painted: 0 });
  on("frame", ({ panels: { series, phase } }) => {
    if (series.content) window.recorded.push([series.content.figure, phase.content.figure]);
  });
  const plot = document.querySelector("[data-panel=series] .plot");
  let last;
  new MutationObserver(() => {
    const path = plot.querySelector(".js-line")?.getAttribute("d");
    window.painted += path !== last;
    last = path;
  }).observe(plot, { subtree: true, attributeFilter: ["d"] });
}"""

# A real mouse reports once an animation frame; Playwright's waits several frames for each move.
_DRAG = """async () => {
  const [slider, started] = [document.querySelector("#slider-capacity"), performance.now()];
  Object.assign(window, { recorded: [], painted: 0 });
  for (let part = 0; part < 1; part = (performance.now() - started) / 3000) {
    slider.value = 250 - 150 * part;
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await new Promise(requestAnimationFrame);
  }
  return window.painted / 3;
}"""

_REPLAY = """async (curvesOnly) => {
  const { panels } = await import("./assets/js/panels.js");
  const plots = ["series", "phase"].map((name) => panels.get(name).plot);
  const started = performance.now();
  window.painted = 0;
  for (let frame = 0; performance.now() - started < 3000; frame++) {
    plots.forEach((plot, at) => {
      plot.setFigure(window.recorded[frame % window.recorded.length][at]);
      if (!curvesOnly) plot.frame = null;
      plot.draw(true);
    });
    await new Promise(requestAnimationFrame);
  }
  return window.painted / 3;
}"""


def _launch_time(page: Page, port: int, cache: str) -> float:
    began = time.monotonic()
    with served(port=port, env={"HANTADASH_CACHE_DIR": cache}) as server:
        page.goto(server.url, wait_until="commit")
        page.wait_for_selector(_CURVE, state="attached")
        seconds = time.monotonic() - began
        page.goto("about:blank")
    return seconds


def _launches(browser: Browser) -> Iterator[Row]:
    port, page = free_port(), browser.new_page(viewport=_LAPTOP)
    with tempfile.TemporaryDirectory() as cache:
        yield within(
            "First launch, which compiles, to the first plot", _launch_time(page, port, cache), 60
        )
        again = statistics.median(_launch_time(page, port, cache) for _ in range(3))
        yield within("A later launch, to the first plot", again, 5)
        cold = _launch_time(browser.new_page(viewport=_LAPTOP), port, cache)
        yield within("The same in a browser that has cached nothing", cold, 5)


def _drags(browser: Browser) -> Iterator[Row]:
    rates = []
    with served() as server, lagging(server.url) as url:
        page = browser.new_page(viewport=_LAPTOP)
        page.goto(f"{url}?capacity=250")
        page.wait_for_timeout(10_000)  # until the job processes have loaded
        page.evaluate(_WATCH)
        for _ in range(3):
            page.hover("#slider-capacity", position={"x": 200, "y": 10})
            page.mouse.down()
            live = page.evaluate(_DRAG)
            rates.append((live, page.evaluate(_REPLAY, False), page.evaluate(_REPLAY, True)))
            page.mouse.up()
            page.wait_for_timeout(1000)
    live, whole, curves = map(statistics.median, zip(*rates, strict=True))
    for what, alone in (
        ("A 3-second drag with 30 ms of lag, against redrawing the plots with no server", whole),
        ("The same, against redrawing only the curves, as a drag does", curves),
    ):
        measured = f"{live / alone:.0%} ({live:.0f} against {alone:.0f} frames a second)"
        yield Row(what, measured, "≥ 70%", live / alone >= 0.7)


def in_the_browser() -> Iterator[Row]:
    with sync_playwright() as playwright:
        browser = launch(playwright)
        yield from _launches(browser)
        yield from _drags(browser)
