"""The story, the grouped tabs, and the terms that open in place."""

import pytest
from playwright.sync_api import expect

from tests.browser.access import serious_violations
from tests.browser.dragging import Line

PHONE = {"width": 390, "height": 844}


@pytest.fixture
def newcomer(dashboard):
    dashboard.open().press("Show the story")
    yield dashboard
    dashboard.page.mouse.up()
    dashboard.page.mouse.move(0, 0)
    dashboard.page.evaluate("document.querySelector('#welcome .fold').click()")


def test_a_first_visit_opens_on_the_story_and_a_later_one_remembers_the_fold(dashboard):
    page, asked = dashboard.open().page, []
    page.evaluate("localStorage['hantadash-story'] = ''")
    dashboard.load()
    expect(dashboard.panel("welcome")).to_contain_text("A virus spreads among wild mice")
    expect(dashboard.panel("welcome")).to_contain_text("infections 19.4")
    for part in (dashboard.verdict, dashboard.panel("welcome"), dashboard.panel("series")):
        expect(part).to_be_in_viewport(ratio=0.99)
    dashboard.press("Hide the story")
    with page.expect_request(lambda r: asked.append(r.post_data or "") or "series" in asked[-1]):
        dashboard.load()
    expect(dashboard.panel("welcome")).to_be_hidden()
    assert not any("welcome" in request for request in asked)


def test_the_story_follows_a_drag_and_gives_way_to_a_lesson(newcomer):
    page, welcome = newcomer.page, newcomer.panel("welcome")
    line = Line(page)
    line.blocked.add("frame")
    track = page.locator("#slider-capacity").bounding_box()
    page.mouse.move(track["x"] + track["width"] / 3, track["y"] + 10)
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] + 9, track["y"] + 10)
    expect(page.locator("#welcome.filmed")).to_contain_text("Infected mice78.")
    line.unblock()
    page.mouse.up()
    expect(newcomer.settle().verdict.get_by_role("button", name="R0")).to_be_visible()
    newcomer.open("present=1")
    expect(welcome).to_be_hidden()
    newcomer.open().press("Start a lesson")
    page.wait_for_url("**lesson=threshold*")
    expect(welcome).to_be_hidden()


def test_a_term_opens_its_entry_by_keyboard_and_by_pointer(newcomer):
    page, note = newcomer.page, newcomer.page.locator("#term-note")
    newcomer.verdict.get_by_role("button", name="E5").press("Enter")
    expect(note).to_contain_text("mice, their virus and competitors live side by side")
    assert serious_violations(page) == []
    page.keyboard.press("Escape")
    expect(note).to_be_empty()
    page.set_viewport_size(PHONE)
    newcomer.panel("series").get_by_role("button", name="Error ≈").click()
    expect(note).to_contain_text("How far the computed curves may be")
    expect(note).to_be_in_viewport(ratio=0.99)
    page.click("h1")
    expect(note).to_be_empty()


def test_on_a_phone_the_tabs_take_one_row_and_a_slider_brings_its_plot_into_view(newcomer):
    page = newcomer.page
    page.set_viewport_size(PHONE)
    page.locator("#slider-capacity").press("ArrowRight")
    expect(newcomer.settle().panel("series").locator(".plot")).to_be_in_viewport(ratio=0.99)
    assert page.locator("#bar").bounding_box()["height"] < 50
    question = page.get_by_text("How does it end?").bounding_box()
    page.mouse.click(question["x"] + 9, question["y"] + 9)
    expect(page.locator("#tab-stability")).to_have_attribute("aria-selected", "true")
    expect(page.locator("#tab-chance")).to_have_css("opacity", "1")
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#tab-space")).to_be_focused()
    page.keyboard.press("Home")
    assert page.locator("#tabs").evaluate("(e) => e.scrollWidth <= e.clientWidth")
