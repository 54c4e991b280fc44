"""What people do without thinking: swipe, go back, undo, print and paste."""

import csv
import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import hantadash as hd
from hantadash.teaching.lessons import LESSONS
from tests.browser.downloads import downloaded

PINNED = "tab=lessons&pin1=capacity%3D77"


def test_a_swipe_over_a_slider_scrolls_but_a_tap_or_a_drag_moves_it(dashboard):
    page = dashboard.open("tab=lessons").page
    page.set_viewport_size({"width": 390, "height": 844})
    device, slider = page.context.new_cdp_session(page), page.locator("#slider-capacity")

    def touch(share, across=0, down=0):
        slider.evaluate("(slider) => slider.scrollIntoView({ block: 'center' })")
        box, before = slider.bounding_box(), page.locator("#sidebar").evaluate("(e) => e.scrollTop")
        x, y = box["x"] + share * box["width"], box["y"] + box["height"] / 2
        for at in range(7 if across or down else 1):
            point = {"x": x + across * at / 6, "y": y + down * at / 6}
            kind = "touchMove" if at else "touchStart"
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        page.wait_for_timeout(120)  # a finger that rests leaves no momentum
        device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        dashboard.settle()
        return page.locator("#sidebar").evaluate("(e) => e.scrollTop") - before

    device.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    try:
        assert touch(0.8, across=6, down=-90) > 30
        assert "capacity" not in dashboard.link
        assert slider.input_value() == "100"
        touch(0.8)
        assert float(dashboard.link["capacity"]) == pytest.approx(245, abs=15)
        touch(0.8, across=-170, down=5)
        assert float(dashboard.link["capacity"]) < 120
    finally:
        device.send("Emulation.setTouchEmulationEnabled", {"enabled": False})
        device.detach()


def test_back_and_forward_pass_tabs_presets_and_steps_but_not_values(dashboard):
    page = dashboard.open("tab=lessons").page
    dashboard.type("capacity", "40")
    dashboard.type("capacity", "50")
    seen = [dashboard.link]
    page.click("#tab-overview")
    dashboard.type("capacity", "60")
    seen.append(dashboard.link)
    for query in ("preset=memory", "lesson=memory", "lesson=memory&lesson_step=2"):
        seen.append(dashboard.open(query).link)
    for link in reversed(seen[:-1]):
        page.go_back()
        assert dashboard.settle().link == link
    expect(page.locator("#page-lessons")).to_be_visible()
    expect(page.locator("#input-capacity")).to_have_value("50")
    page.go_forward()
    assert dashboard.settle().link == seen[1]
    dashboard.press("Undo")
    assert dashboard.link == seen[0]


def test_undo_in_a_box_leaves_it_agreeing_with_the_scenario(dashboard):
    page = dashboard.open("tab=lessons").page
    box = page.locator("#input-harvest")

    def keys(text, *pressed):
        box.select_text()
        page.keyboard.type(text)
        for key in pressed:
            page.keyboard.press(key)

    def agree(value):
        expect(box).to_have_value(value)
        assert dashboard.settle().link.get("harvest", "0") == value

    keys("0.1", "Enter", "Control+z")
    agree("0")
    keys("", "Control+Shift+z")
    agree("0.1")
    keys("0.25", "Control+z")
    agree("0.1")
    keys("many", "Enter", "Control+z")
    agree("0.1")
    expect(page.locator("#fault-harvest")).to_be_empty()


def test_a_box_takes_spaced_thousands_and_is_blamed_by_its_label(dashboard):
    page = dashboard.open("tab=lessons").page
    dashboard.type("capacity", "1 000")
    assert dashboard.link["capacity"] == "1000"
    dashboard.type("alien_on_mice", "1 5")
    expect(page.locator("#fault-alien_on_mice")).to_contain_text("Competitor on mice must be")


def test_tracking_keys_pass_quietly_and_a_missing_step_does_not(dashboard):
    notice = dashboard.open("tab=lessons&utm_source=mail&fbclid=x").page.locator("#notice")
    expect(notice).to_be_hidden()
    dashboard.open("lesson=memory&lesson_step=19")
    expect(notice).to_contain_text("has no step 19")
    assert dashboard.link["lesson_step"] == str(len(LESSONS["memory"].steps))


def test_a_preset_says_that_it_removed_a_pin_and_undo_brings_it_back(dashboard):
    link, notice = dashboard.open(PINNED).link, dashboard.page.locator("#notice")
    dashboard.choose_preset("memory")
    expect(notice).to_contain_text("This preset removed your pinned run. Undo brings it back.")
    dashboard.press("Undo")
    assert dashboard.link == link
    expect(notice).to_be_hidden()


def test_printing_gives_the_whole_tab_in_the_light_theme_without_the_toolbar(dashboard):
    page = dashboard.open().page
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    look = "[plot.layout.width, plot.layout.paper_bgcolor]"
    on_screen = dashboard.settle().plot("series", look)
    dashboard.plot(
        "series", f"addEventListener('beforeprint', () => plot.printed = {look}, {{ once: true }})"
    )
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) >= 2
    width, paper = dashboard.plot("series", "plot.printed")
    assert (width, paper == on_screen[1]) == (660, False)
    page.wait_for_function(
        f"(was) => {{ const plot = document.querySelector('[data-panel=series] .plot');"
        f"return String({look}) === String(was); }}",
        arg=on_screen,
    )
    page.emulate_media(media="print")
    try:
        for part in ("#header", "#sidebar", "#tabs"):
            expect(page.locator(part)).to_be_hidden()
        assert page.locator("#page-overview").evaluate("(e) => e.scrollHeight <= e.clientHeight")
    finally:
        page.emulate_media(media="null")


def test_a_csv_has_a_row_a_month_and_an_image_has_its_scenario(dashboard):
    page = dashboard.open("capacity=40&months=24.5").page
    dashboard.press("Export")
    text = downloaded(page, "CSV, one row a month").read_text("utf-8-sig")
    rows = list(csv.DictReader(text.splitlines()))
    assert [float(row["month"]) for row in rows] == list(range(25))
    run = hd.simulate(hd.Scenario(capacity=40, months=24.5), range(25))
    assert [float(row["infected"]) for row in rows] == pytest.approx(run["infected"])
    words = " ".join(ElementTree.parse(downloaded(page, "SVG of Time series")).getroot().itertext())
    assert "capacity k = 40;" in words
    assert "horizon T = 24.5 months;" in words
