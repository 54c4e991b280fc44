"""Presets, lessons, pins, history, play and presenting."""

import pytest
from playwright.sync_api import expect

from hantadash.language.built_in import GALLERY
from hantadash.teaching.lessons import LESSONS
from hantadash.teaching.presets import PRESETS
from tests.browser.labels import assert_labels_clear
from tests.browser.screens import cramped_screens
from tests.teaching.expected import OUTCOMES


@pytest.mark.parametrize("source", sorted({preset.source for preset in PRESETS.values()}))
def test_every_preset_opens(dashboard, source):
    page = dashboard.open().page
    for key, preset in PRESETS.items():
        if preset.source == source:
            dashboard.choose_preset(key)
            expect(page.locator("#guide")).to_contain_text(
                f"{preset.title}. {preset.credit(changed=False)}"
            )
            ending = "R0 = " if preset.values.get("model") in GALLERY else f"({OUTCOMES[key][0]})"
            expect(dashboard.verdict).to_contain_text(ending)
            expect(page.locator(f"#page-{preset.values.get('tab', 'overview')}")).to_be_visible()
            expect(page.locator("#notice")).to_be_hidden()
            assert_labels_clear(dashboard)


def test_every_lesson_can_be_walked(dashboard):
    page = dashboard.open("tab=lessons").page
    for lesson in LESSONS.values():
        dashboard.press(f"Start {lesson.title}")
        for step in lesson.steps:
            expect(page.locator("#guide")).to_contain_text(step.filled(step.predict))
            expect(page.locator(f".pointed [id='input-{step.control}']")).to_be_in_viewport()
            expect(dashboard.verdict).to_be_hidden()
            assert_labels_clear(dashboard)
            dashboard.press("Explain")
            assert_labels_clear(dashboard)
            expect(page.locator("#guide")).to_contain_text(step.filled(step.explain))
            expect(page.locator(f"[id='input-{step.control}']")).to_have_value(str(step.target))
            assert cramped_screens(page, step.control) == [], step.predict
            dashboard.press("Finish" if step is lesson.steps[-1] else "Next")


def test_pins_keep_their_names_as_text_and_history_goes_both_ways(dashboard):
    page, name = dashboard.open().page, "<b>x</b> & $y$"
    dashboard.press("Pin")
    dashboard.type("capacity", "20")
    dashboard.type("pin1_name", name)
    expect(dashboard.panel("series").get_by_role("button", name=name)).to_be_visible()
    expect(dashboard.panel("compare").locator("tbody tr").last).to_contain_text(f"{name}100Error ≈")
    page.reload()
    expect(dashboard.settle().panel("compare")).to_contain_text(name)
    dashboard.press("Reset")
    assert dashboard.link == {"model": "logistic"}
    dashboard.press("Undo")
    assert (dashboard.link["capacity"], dashboard.link["pin1_name"]) == ("20", name)
    dashboard.press("Redo")
    assert dashboard.link == {"model": "logistic"}


def test_play_sweeps_a_slider_and_is_one_step_of_history(dashboard):
    page = dashboard.open().page
    page.get_by_role("button", name="Sweep Harvest").click()
    expect(dashboard.verdict).to_contain_text("dies out with the mice")
    page.keyboard.press("Escape")
    assert 0.25 < float(dashboard.settle().link["harvest"]) <= 1
    dashboard.press("Undo")
    assert "harvest" not in dashboard.link


def test_presenting_shows_one_large_panel_and_only_the_sliders_that_matter(dashboard):
    page = dashboard.open("preset=memory").page
    dashboard.press("Present")
    expect(page.locator(".panel:visible")).to_have_count(1)
    expect(page.get_by_role("slider")).to_have_count(1)
    assert dashboard.plot("series", "plot.layout.font.size") > 16
    page.select_option("#panel-menu", "phase")
    expect(dashboard.settle().panel("phase")).to_be_visible()


def test_the_page_works_by_keyboard(dashboard):
    page = dashboard.load().page
    for key in ("Tab", "Enter", "ArrowRight"):
        page.keyboard.press(key)
    assert dashboard.settle().link["tab"] == "model"
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowRight")
    assert dashboard.settle().link["tab"] == "stability"
    page.get_by_role("slider", name="Capacity").press("ArrowRight")
    assert dashboard.settle().link["capacity"] == "101"
    page.keyboard.press("Control+z")
    assert "capacity" not in dashboard.settle().link


def test_a_preset_clears_the_zoom_and_hidden_curves(dashboard):
    dashboard.open().zoom("series", (60, 30), (90, 10))
    dashboard.press("Infected", within="series")
    dashboard.choose_preset("memory")
    assert dashboard.plot("series", "plot.layout.xaxis.range") == [0, 200]
    assert dashboard.plot("series", "plot.data.every((trace) => trace.visible)")
