import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from hantadash.analysis.spatial.habitat import LONGEST_PAINT
from tests.browser.downloads import downloaded

VIEW = "model=basic&order=1&capacity=60&months=12&diffusion=40&tab=space&cells=32&enlarge=land"
BARE = [246, 244, 238]

_COLOUR = """async (canvas, [x, y]) => {
  for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
  const place = [x * canvas.width / 128, y * canvas.height / 128];
  return [...canvas.getContext("2d").getImageData(...place, 1, 1).data].slice(0, 3);
}"""


def colour(page, x, y):
    return page.locator("#land-map").evaluate(_COLOUR, [x, y])


def place(page, x, y):
    box = page.locator("#land-map").bounding_box()
    return box["x"] + (x + 0.5) * box["width"] / 128, box["y"] + (y + 0.5) * box["height"] / 128


@pytest.fixture
def land(dashboard):
    """At rest on its last frame, with the Inspect tool."""
    page = dashboard.page
    page.emulate_media(reduced_motion="reduce")
    dashboard.open(VIEW)
    page.locator("[data-tool=i]").dispatch_event("click")
    yield dashboard
    page.emulate_media(reduced_motion="no-preference")


def test_it_plays_unless_calm_stops_when_hidden_and_keeps_a_chosen_time(land):
    page, now, play = land.page, land.page.locator("#land-now"), land.page.locator("#land-play")
    expect(now).to_have_text("Month 12", timeout=2000)
    page.emulate_media(reduced_motion="no-preference")
    land.type("capacity", "70")
    expect(play).to_have_text("Pause", timeout=2000)
    expect(now).not_to_have_text("Month 0")
    page.click("#tab-lessons")
    expect(play).to_have_text("Play", timeout=2000)
    land.press("Space", "tab")
    page.fill("#land-time", "0")
    land.type("capacity", "60")
    assert (now.inner_text(), play.inner_text()) == ("Month 0", "Play")
    assert colour(page, 5, 5) == BARE
    first = colour(page, 64, 40)
    page.fill("#land-time", "120")
    assert colour(page, 64, 40) != first


def test_a_stroke_shows_at_once_is_simplified_and_can_be_undone(land):
    page = land.page
    page.click("[data-tool=h]")
    page.mouse.move(*place(page, 10, 20))
    page.mouse.down()
    page.mouse.move(*place(page, 40, 20), steps=3)
    page.mouse.move(*place(page, 40, 30), steps=2)
    assert colour(page, 20, 20) != BARE
    page.mouse.up()
    assert land.settle().link["paint"] == "h6_10_20_40_20_40_30"
    land.press("Undo")
    assert "paint" not in land.link
    assert colour(page, 5, 20) == BARE


def test_the_keyboard_inspects_and_paints_and_a_full_painting_loses_nothing(land):
    page, paint = land.page, "*".join(["p100_1_1"] * 443)
    assert LONGEST_PAINT - 18 < len(paint) <= LONGEST_PAINT - 9
    land.open(f"{VIEW}&paint={paint}")
    page.focus("#land-map")
    for key in ("ArrowUp", "Shift+ArrowLeft", "Enter"):
        page.keyboard.press(key)
    page.locator("[data-tool=r]").dispatch_event("click")
    for _ in range(2):
        page.keyboard.press("Space")
    expect(page.locator("#land-full")).to_contain_text("The painting is full", timeout=2000)
    assert (land.settle().link["probe"], land.link["paint"]) == ("63_60", f"{paint}*r6_63_60")
    assert Axe().run(page, "#land").response["violations"] == []
    land.press("Clear painting")
    assert "paint" not in land.link


def test_a_finger_scrolls_while_inspecting_and_paints_otherwise(land):
    page = land.page
    page.set_viewport_size({"width": 390, "height": 700})
    touch, scroller = page.context.new_cdp_session(page), page.locator("#page-space")

    def scrolled_by_a_swipe():
        scroller.evaluate("(page) => page.scrollTop = 0")
        points = [dict(zip("xy", place(page, 20, y), strict=True)) for y in (70, 50, 30)]
        for kind, point in zip(("Start", "Move", "Move", "End"), [*points, None], strict=True):
            touches = [point] if point else []
            touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches})
        land.settle()
        return scroller.evaluate("(page) => page.scrollTop")

    page.locator("[data-tool=t]").dispatch_event("click")
    assert scrolled_by_a_swipe() == 0
    assert land.link["paint"] == "t6_20_70_20_30"
    page.locator("[data-tool=i]").dispatch_event("click")
    assert scrolled_by_a_swipe() > 0
    assert "probe" not in land.link
    touch.detach()


def test_the_map_is_saved_as_a_still_an_animation_and_in_the_report(land):
    page = land.page
    land.press("Export")
    with Image.open(downloaded(page, "GIF of The land")) as gif:
        assert gif.n_frames == 121
    with Image.open(downloaded(page, "PNG of The land")) as still:
        assert (still.format, still.width) == ("PNG", 1950)
    assert 'src="data:image/png' in downloaded(page, "HTML report").read_text()
