"""A lesson's own layout, its predictions and the clicker."""

from playwright.sync_api import expect

from tests.browser.access import serious_violations
from tests.browser.screens import cramped_screens


def test_a_clicker_steps_both_ways_and_leaves_a_focused_slider_alone(dashboard):
    page = dashboard.open("lesson=threshold&present=1").page
    assert cramped_screens(page, "capacity") == []
    for key, words, capacity in (
        ("PageUp", "Predict, then", "60"),
        ("PageDown", "Only the infected gain", "100"),
        ("PageDown", "habitat gets poorer", "60"),
        ("PageUp", "Only the infected gain", "100"),
        ("PageUp", "Predict, then", "60"),
    ):
        page.get_by_role("slider").press(key)
        expect(page.locator("#guide")).to_contain_text(words)
        expect(dashboard.settle().page.locator("#input-capacity")).to_have_value(capacity)
        expect(page.locator("#guide")).not_to_contain_text("You said")
    assert dashboard.link["present"] == "1"


def test_a_student_predicts_is_told_and_can_see_the_full_page(dashboard):
    page = dashboard.open("lesson=threshold").page
    dashboard.press("Both")
    expect(page.get_by_role("button", name="Both", pressed=True)).to_be_visible()
    assert serious_violations(page) == []
    dashboard.press("Explain")
    expect(page.locator("#guide")).to_contain_text("You said “Both”. Good try")
    dashboard.press("Full page")
    expect(dashboard.verdict).to_be_visible()
    expect(dashboard.panel("phase")).to_be_visible()
    dashboard.press("Lesson only")
    expect(page.locator(".panel:visible")).to_have_count(1)
    dashboard.press("Leave")
    assert not {"lesson", "predicted", "enlarge"} & dashboard.link.keys()


def test_the_last_lesson_of_the_list_opens_on_a_phones_screen_with_its_text(dashboard):
    page = dashboard.open("tab=lessons").page
    page.set_viewport_size({"width": 390, "height": 664})
    dashboard.press("Start Changing a model")
    expect(page.locator("#guide pre")).to_contain_text("I -> S: recovery * I")
    for part in ("#guide pre", "#guide .question", "#guide .choices", ".canvas:visible"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    expect(page.locator("#guide")).to_be_focused()
