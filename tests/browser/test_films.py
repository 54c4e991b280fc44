"""A moving slider: its film, replies that come late, and the page to take away."""

import numpy as np
import pytest
from playwright.sync_api import expect

import hantadash as hd
from tests.browser.dragging import _PANELS, WHOLE_FILM, Line, grab, painted, point

# How far the canvas is, at each point, from having the curve's colour within a pixel.
_MISSES = f"""async ([name, points]) => {{
  const {{ canvas, layout, figure }} = ({_PANELS}).panels.get("series").plot;
  const {{ l, r, t, b }} = layout.margin;
  const hex = figure.data.find((trace) => trace.name === name).line.color;
  const colour = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  const part = ({{ range: [low, high] }}, value) => (value - low) / (high - low);
  return points.map(([x, y]) => {{
    const left = l + part(layout.xaxis, x) * (layout.width - l - r);
    const up = part(layout.yaxis, y) * layout.yaxis.domain[1];
    const top = layout.height - b - up * (layout.height - t - b);
    const {{ data }} = canvas.getContext("2d").getImageData(left - 1, top - 1, 3, 3);
    const miss = (n) => Math.max(...colour.map((c, at) => Math.abs(c - data[4 * n + at])));
    return Math.min(...Array.from({{ length: 9 }}, (_, n) => miss(n)));
  }});
}}"""


@pytest.fixture
def line(dashboard):
    page = dashboard.page
    line = Line(page)
    yield line
    line.unblock()
    # A slider under the pointer, or in focus, would fetch the next test's film too early.
    page.mouse.up()
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur()")


def assert_sketched(dashboard, **inputs):
    expect(dashboard.panel("series").locator(".sketch")).to_be_visible()
    expect(dashboard.panel("series")).to_have_attribute("data-status", "")
    run = hd.simulate(hd.Scenario(**inputs))
    points = [[t, np.interp(t, run.t, run["infected"])] for t in range(3, 100, 6)]
    misses = dashboard.page.evaluate(_MISSES, ["Infected", points])
    # Another curve may cross it at a point or two.
    assert sorted(misses)[-3] < 60


def assert_ends_on(dashboard, **inputs):
    assert inputs.items() <= dashboard.settle().link.items()
    assert {name: dashboard.page.input_value(f"#input-{name}") for name in inputs} == inputs
    expected = hd.simulate(hd.Scenario(**inputs))["infected"]
    assert dashboard.curve("series", "Infected") == pytest.approx(expected, abs=1e-4)


def test_a_drag_draws_real_solves_with_no_request_and_is_one_step_of_history(dashboard, line):
    page = dashboard.open("order=0.9").page
    assert grab(page, "capacity") == 1
    line.sent.clear()
    for part in (0.9, 0.6, 0.45):
        capacity = point(page, "capacity", part)
        assert_sketched(dashboard, order=0.9, capacity=capacity)
    assert line.sent == []
    words = dashboard.verdict.inner_text()
    axis = page.evaluate(f'async () => ({_PANELS}).panels.get("series").plot.layout.yaxis.range')
    page.mouse.up()
    assert_ends_on(dashboard, order="0.9", capacity=capacity)
    assert dashboard.verdict.inner_text() == words
    assert dashboard.plot("series", "plot.layout.yaxis.range") == axis
    dashboard.press("Undo")
    assert dashboard.link == {"model": "logistic", "order": "0.9"}


def test_keys_and_play_draw_from_the_film(dashboard, line):
    page = dashboard.open().page
    slider = page.locator("#slider-capacity")
    slider.focus()
    slider.evaluate(WHOLE_FILM)
    line.blocked = {"frame"}
    for key in ("PageUp", "PageUp", "ArrowLeft"):
        slider.press(key)
    painted(page)
    assert_sketched(dashboard, capacity=slider.input_value())
    page.get_by_role("button", name="Sweep Capacity").click()
    page.wait_for_function("() => document.querySelector('#slider-capacity').value > 90")
    page.keyboard.press("Escape")
    painted(page)
    assert_sketched(dashboard, capacity=slider.input_value())
    line.unblock()
    assert_ends_on(dashboard, capacity=slider.input_value())


def test_a_release_before_the_film_arrives_ends_on_the_last_value(dashboard, line):
    line.blocked = {"film"}
    page = dashboard.open("order=0.81").page
    grab(page, "capacity", with_film=False)
    line.blocked.add("frame")
    capacity = point(page, "capacity", 0.8)
    expect(dashboard.panel("series")).to_have_attribute("data-status", "stale")
    page.mouse.up()
    line.unblock("frame")
    assert_ends_on(dashboard, order="0.81", capacity=capacity)
    line.unblock()
    page.locator("#slider-capacity").evaluate(WHOLE_FILM)
    painted(page)
    expect(dashboard.panel("series").locator(".sketch")).to_be_hidden()
    assert_ends_on(dashboard, order="0.81", capacity=capacity)


def test_a_film_of_an_earlier_scenario_is_never_shown(dashboard, line):
    line.blocked = {"film"}
    page = dashboard.open("order=0.82").page
    page.locator("#slider-capacity").hover()
    line.wait_for("film")
    dashboard.type("order", "0.5")
    line.wait_for("film", 2)
    line.blocked.add("frame")
    page.mouse.down()
    capacity = point(page, "capacity", 0.52)
    line.answer("film")
    expect(dashboard.panel("series")).to_have_attribute("data-status", "stale")
    line.unblock("film")
    assert_sketched(dashboard, order=0.5, capacity=capacity)
    page.mouse.up()
    line.unblock()
    assert_ends_on(dashboard, order="0.5", capacity=capacity)


def test_a_reply_that_the_slider_has_left_behind_stays_marked_as_stale(dashboard, line):
    line.blocked = {"film"}
    page = dashboard.open("order=0.83").page
    line.blocked.add("frame")
    grab(page, "capacity", with_film=False)
    line.wait_for("frame")
    capacity = point(page, "capacity", 0.9)
    line.answer("frame")
    line.wait_for("frame")
    expect(dashboard.panel("series")).to_have_attribute("data-status", "stale")
    page.mouse.up()
    line.unblock()
    assert_ends_on(dashboard, order="0.83", capacity=capacity)


def test_a_late_map_does_not_replace_the_film_of_a_newer_value(dashboard, line):
    page = dashboard.open("order=0.84").page
    grab(page, "capacity")
    line.blocked = {"panels"}
    point(page, "capacity", 0.8)
    page.mouse.up()
    route = line.wait_for("panels")[0]
    while "progress" in (reply := route.fetch()).text():
        page.wait_for_timeout(50)
    line.blocked.add("frame")
    grab(page, "capacity")
    capacity = point(page, "capacity", 0.2)
    page.mouse.up()
    line.waiting.remove(("panels", route))
    with page.expect_request_finished(lambda request: request == route.request):
        route.fulfill(response=reply)
    painted(page)
    expect(dashboard.panel("competition_map").locator(".sketch")).to_be_visible()
    line.unblock()
    assert_ends_on(dashboard, order="0.84", capacity=capacity)


def test_a_bad_stop_warns_in_the_film_and_its_words_do_not_shake_the_plot(dashboard, line):
    page, series = dashboard.open("scheme=theta-explicit").page, dashboard.panel("series")
    page.get_by_text("Horizon and accuracy").click()
    assert grab(page, "step") > 0
    line.blocked = {"frame"}
    point(page, "step", 0.72)
    expect(series.locator(".sketch")).to_be_visible()
    expect(series).to_contain_class("warning")
    expect(series).to_contain_text("diverged at month")
    box = series.locator(".canvas").bounding_box()
    point(page, "step", 0.12)
    expect(series).not_to_contain_class("warning")
    assert series.locator(".canvas").bounding_box() == box
    page.mouse.up()
    line.unblock()
    dashboard.settle()


def test_the_films_used_longest_ago_make_way(dashboard):
    kept = dashboard.open().page.evaluate(
        """async () => {
          const { Library } = await import(new URL("assets/js/film/library.js", location));
          const bytes = new Blob(['{"scenes": {}, "reels": []}', new Uint8Array(5e6)]).stream();
          const packed = new Response(bytes.pipeThrough(new CompressionStream("deflate")));
          const text = btoa(String.fromCharCode(...new Uint8Array(await packed.arrayBuffer())));
          let arrived;
          const reply = { stride: 1, parts: { 0: text } };
          const library = new Library(async () => reply, () => arrived());
          for (const key of "abcdaef") {
            const done = new Promise((resolve) => (arrived = resolve));
            if (!library.open(key, {}, 1, () => 0).parts.size) await done;
          }
          return [...library.films.keys()].join("");
        }"""
    )
    assert kept == "daef"


def test_curves_show_and_follow_a_drag_before_plotly_arrives(dashboard, line):
    page, scripts = dashboard.page, []
    page.route("**/plotly*.js*", lambda route: scripts.append(route))
    page.goto(f"{dashboard.url}?order=0.9", wait_until="commit")
    assert_sketched(dashboard, order=0.9)
    grab(page, "capacity")
    capacity = point(page, "capacity", 0.7)
    assert_sketched(dashboard, order=0.9, capacity=capacity)
    page.mouse.up()
    page.wait_for_url(f"**capacity={capacity}*", wait_until="commit")
    assert page.evaluate("typeof Plotly") == "undefined"
    scripts[0].continue_()
    assert_ends_on(dashboard, order="0.9", capacity=capacity)


def test_a_saved_page_plays_with_no_network(dashboard, browser, tmp_path):
    page, saved = dashboard.open("order=0.9&capacity=70").page, tmp_path / "page.html"
    dashboard.press("Export")
    page.select_option("#page-slider", "capacity")
    with page.expect_download() as download:
        page.get_by_role("button", name="Save page").click()
    download.value.save_as(saved)
    with browser.new_context(offline=True, viewport={"width": 390, "height": 844}) as context:
        alone, heard = context.new_page(), []
        alone.on("request", lambda request: heard.append(request.url))
        alone.on("pageerror", lambda error: heard.append(error.message))
        alone.goto(saved.as_uri())
        expect(alone.locator("output")).to_have_text("70")
        expect(alone.locator("#headline")).to_have_text(page.inner_text("#verdict-headline"))
        slider = alone.get_by_role("slider")
        pictures = "all => all.map((canvas) => canvas.toDataURL())"
        before, box = alone.locator("canvas").evaluate_all(pictures), slider.bounding_box()
        slider.press("Home")
        expect(alone.locator("#headline")).to_contain_text("The infection dies out")
        after = alone.locator("canvas").evaluate_all(pictures)
        assert [a != b for a, b in zip(before, after, strict=True)] == [True] * 4
        assert slider.bounding_box() == box
        assert [url for url in heard if not url.startswith("data:")] == [saved.as_uri()]
