"""The page in a real browser: launching it, loading it over a slow link, and following a drag."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.measure import Row, within
from hantadash.scenario import Scenario, names_in
from hantadash.web.replies.films import slider_stops
from tests.helpers.serving import free_port, launch, served

_LAPTOP: Any = {"width": 1366, "height": 768}
_CURVE = "[data-panel=series] :is(.js-line, .sketch:not([hidden]))"
_LINK = {
    "offline": False,
    "latency": 100,
    "downloadThroughput": 250_000,
    "uploadThroughput": 250_000,
}

_IDLE = """async () => {
  let frames = 0;
  for (const began = performance.now(); performance.now() - began < 3000; frames++)
    await new Promise(requestAnimationFrame);
  return frames;
}"""

# A real mouse reports once an animation frame; Playwright's waits several frames for each move.
_DRAG = """async (name) => {
  const { panels } = await import("./assets/js/panels.js");
  const slider = document.querySelector(`#slider-${name}`);
  const [from, low, high] = [slider.value, slider.min, slider.max].map(Number);
  const [near, far] = from - low < high - from ? [low, high] : [high, low];
  const { plot } = panels.get("series");
  const curves = () => String(plot.drawn.figure.data.map(({ y }) => y[y.length >> 2]));
  const maps = () => ["competition_map", "harvest_map"].map((map) => panels.get(map));
  const counts = { curves: 0, greyed: 0 };
  await new Promise((done) => setTimeout(done, 500));
  // Over the whole slider: to its far end, and then back to the other.
  const length = Math.abs(far - from) + Math.abs(from - near);
  let [last, began] = [curves(), performance.now()];
  for (let part = 0; part < 1; part = (performance.now() - began) / 3000) {
    const gone = part * length, out = Math.abs(far - from);
    slider.value = far - Math.sign(far - from) * Math.abs(gone - out);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await new Promise(requestAnimationFrame);
    counts.curves += last !== (last = curves());
    counts.greyed += maps().some(({ status }) => status === "stale");
  }
  return counts;
}"""

# From the last key to the animation frame after plotly has drawn the new curves.
_EDIT = """async ([before, after]) => {
  const box = document.querySelector("#model-text");
  const plot = document.querySelector("[data-panel=model_series] .plot");
  const curve = () => plot.querySelector(".js-line").getAttribute("d");
  const [last, began] = [curve(), performance.now()];
  box.value = box.value.replace(before, after);
  box.dispatchEvent(new Event("input", { bubbles: true }));
  while (curve() === last && performance.now() - began < 10000)
    await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  return (performance.now() - began) / 1000;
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


def _on_a_slow_link(browser: Browser, url: str) -> Iterator[Row]:
    page, moved = browser.new_page(viewport=_LAPTOP), [0]
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    network.send("Network.emulateNetworkConditions", _LINK)
    network.on("Network.loadingFinished", lambda event: moved.append(event["encodedDataLength"]))
    page.on("request", lambda request: moved.append(len(request.post_data or "") + 500))
    began = time.monotonic()
    page.goto(url, wait_until="commit")
    page.wait_for_selector(_CURVE, state="attached")
    yield within(
        "At 2 Mbit/s and 100 ms, with nothing cached: the first curves", time.monotonic() - began, 4
    )
    page.wait_for_selector(".js-line", state="attached")
    page.wait_for_timeout(2000)
    idle = page.evaluate(_IDLE)
    for name in names_in("main"):
        page.get_by_role("button", name="Reset", exact=True).click()
        page.wait_for_timeout(1500)
        thumb = page.locator(f"#slider-{name}").evaluate(
            "(s) => { const box = s.getBoundingClientRect();"
            " const part = (s.value - s.min) / (s.max - s.min); return"
            " [box.x + 8 + part * (box.width - 16), box.y + box.height / 2]; }"
        )
        moved.clear()
        page.mouse.move(*thumb)
        page.mouse.down()
        counts = page.evaluate(_DRAG, name)
        page.mouse.up()
        page.wait_for_timeout(1500)
        possible, kilobytes = min(idle, len(slider_stops(Scenario(), name)) - 1), sum(moved) / 1000
        share = counts["curves"] / possible
        of = "idle frames" if possible == idle else "stops"
        measured = (
            f"{share:.0%} ({counts['curves']} of {possible} {of}); maps behind in "
            f"{counts['greyed']}; {kilobytes:.0f} kB"
        )
        met = share >= (0.8 if possible == idle else 0.98) and kilobytes <= 200
        yield Row(
            f"On that link, a 3-second drag of `{name}`",
            measured,
            "≥ 80%, or each stop; ≤ 200 kB",
            met,
        )


def _drags(browser: Browser) -> Iterator[Row]:
    with served() as server:
        time.sleep(10)  # until the job processes have loaded
        yield from _on_a_slow_link(browser, server.url)


def _edits(browser: Browser) -> Iterator[Row]:
    with served() as server:
        time.sleep(10)  # until the job processes have loaded
        page = browser.new_page(viewport=_LAPTOP)
        page.goto(f"{server.url}?model=logistic&tab=model")
        page.wait_for_selector("[data-panel=model_series] .js-line", state="attached")
        page.get_by_role("button", name="Edit a copy").click()
        terms, seconds = ["birth * mice", *(f"birth * mice * 1.{n}" for n in range(1, 10))], []
        for edit in pairwise(terms):
            page.wait_for_timeout(1000)
            seconds.append(page.evaluate(_EDIT, edit))
        what = "An edit of a copy of `logistic`, from the last key to the plot"
        yield within(f"{what}: the median of 9", statistics.median(seconds), 0.5)
        yield within("The slowest of them", max(seconds), 0.5)


def edits() -> Iterator[Row]:
    with sync_playwright() as playwright:
        yield from _edits(launch(playwright))


def launches() -> Iterator[Row]:
    with sync_playwright() as playwright:
        yield from _launches(launch(playwright))


def drags() -> Iterator[Row]:
    with sync_playwright() as playwright:
        yield from _drags(launch(playwright))
