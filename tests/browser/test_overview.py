import numpy as np
import pytest
from playwright.sync_api import expect

import hantadash as hd
from tests.helpers.lag import lagging


def test_the_first_screen_works_with_no_click_and_no_scrolling(dashboard):
    page = dashboard.load().page
    expect(dashboard.verdict).to_contain_text("Infection persists: 19 infected mice")
    expect(page.locator("#page-overview .js-plotly-plot")).to_have_count(4)
    expect(dashboard.panel("competition_map")).to_contain_text("Two fates")
    for part in ("html", "#sidebar", "#page-overview"):
        assert page.locator(part).evaluate("(e) => e.scrollHeight <= e.clientHeight")


def test_plots_follow_a_drag_under_lag_and_end_on_its_last_value(spare_dashboard, server):
    dashboard = spare_dashboard
    with lagging(server.url) as dashboard.url:
        page = dashboard.open().page
        track = page.get_by_role("slider", name="Harvest").bounding_box()
        page.mouse.move(track["x"] + 8, track["y"] + 10)
        page.mouse.down()
        sketch = dashboard.panel("series").locator(".sketch")
        for move in range(1, 6):
            before = sketch.evaluate("(canvas) => canvas.toDataURL()")
            page.mouse.move(track["x"] + 8 + 3 * move, track["y"] + 10)
            page.wait_for_function(
                "([canvas, before]) => canvas.toDataURL() !== before",
                arg=[sketch.element_handle(), before],
            )
        page.mouse.move(track["x"] + 150, track["y"] + 10, steps=15)
        page.mouse.up()
        harvest = dashboard.settle().link["harvest"]
        assert page.input_value("#input-harvest") == page.input_value("#slider-harvest") == harvest
        expected = hd.simulate(hd.Scenario(harvest=harvest))["infected"]
        assert dashboard.curve("series", "Infected") == pytest.approx(expected, abs=1e-4)
        page.goto("about:blank")


def test_a_bad_value_is_explained_and_the_last_good_scenario_stays(dashboard):
    page = dashboard.open("capacity=40").page
    before = dashboard.curve("series", "Infected")
    dashboard.type("order", "many")
    expect(page.locator("#fault-order")).to_have_text(
        "Memory (order) must be a number from 0.1 to 1, not 'many'."
    )
    expect(page.locator("#input-order")).to_have_value("many")
    assert dashboard.link == {"model": "logistic", "capacity": "40"}
    assert np.array_equal(dashboard.curve("series", "Infected"), before)
    dashboard.type("order", "0,7")
    expect(page.locator("#fault-order")).to_be_empty()
    assert dashboard.link["order"] == page.input_value("#input-order") == "0.7"
    dashboard.choose("scheme", "rk4")
    expect(page.locator("#fault-scheme")).to_contain_text("rk4 is for order 1 only")
    expect(page.locator("#input-scheme")).to_have_value("auto")


def test_a_click_on_a_map_moves_the_sliders_and_a_reload_keeps_them(dashboard):
    dashboard.open().click_plot("competition_map", 1.5, 0.5)
    link = dashboard.link
    assert float(link["alien_on_mice"]) == pytest.approx(1.5, abs=0.015)
    dashboard.page.reload()
    assert dashboard.settle().link == link
    expect(dashboard.verdict).to_contain_text("competitors and no mice (E2)")
    ring = dashboard.panel("competition_map").locator(".here").bounding_box()
    centre = ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2
    assert centre == pytest.approx(dashboard.pixel("competition_map", 1.5, 0.5), abs=3)


def test_only_the_models_controls_show_and_values_survive_a_change_of_model(dashboard):
    page = dashboard.open("capacity=40&alien_on_mice=0.7").page
    dashboard.choose("model", "basic")
    expect(page.locator("#input-alien_on_mice")).to_be_hidden()
    expect(page.locator("#label-order")).to_have_text("Memory (order) p")
    dashboard.choose("model", "spillover")
    expect(page.locator("#input-alien_on_mice")).to_have_value("0.7")
    page.locator("#sidebar").get_by_text("Equations", exact=True).click()
    expect(dashboard.panel("equations").locator("mjx-container svg").first).to_be_visible()


def test_zoom_survives_an_update_and_three_dimensions_can_be_toggled_freely(dashboard):
    dashboard.open().zoom("series", (10, 30), (50, 5))
    zoomed = dashboard.plot("series", "plot.layout.xaxis.range")
    assert zoomed == pytest.approx([10, 50], abs=1)
    dashboard.type("capacity", "200")
    assert dashboard.plot("series", "plot.layout.xaxis.range") == zoomed
    dashboard.press("Reset zoom")
    assert dashboard.plot("series", "plot.layout.xaxis.range") == [0, 100]
    for _ in range(5):
        dashboard.press("3-D")
    expect(dashboard.panel("phase").locator(".gl-container canvas")).to_have_count(1)


def test_a_bad_link_says_what_it_ignored(dashboard):
    page = dashboard.load("order=7&capacity=40").page
    expect(page.locator("#notice")).to_contain_text("order must be a number from 0.1 to 1")
    assert dashboard.link == {"model": "logistic", "capacity": "40"}
