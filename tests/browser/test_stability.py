import pytest
from playwright.sync_api import expect


def test_a_remedy_ends_the_infection_and_the_diagram_sets_the_slider(dashboard):
    dashboard.open("tab=stability")
    harvest = dashboard.panel("remedies").get_by_role("row").filter(has_text="Raise above 0.165.")
    expect(harvest).to_contain_text("The mice survive.")
    expect(dashboard.panel("equilibria")).to_contain_text("R0 with the competitor = 2.94 > 1")
    dashboard.press("Set 0.17 for Harvest H")
    expect(dashboard.verdict).to_contain_text("The infection dies out")
    dashboard.click_plot("bifurcation", 0.6, 20)
    assert float(dashboard.link["harvest"]) == pytest.approx(0.6, abs=0.005)


def test_the_map_recomputes_on_zoom_and_explains_bad_axes(dashboard):
    page = dashboard.open("tab=stability").page
    page.mouse.move(*dashboard.pixel("map", 1.5, 0.5))
    expect(dashboard.panel("map").locator(".hovertext")).to_contain_text("Competitor 50")
    dashboard.zoom("map", (0.5, 1.5), (1, 1))
    assert dashboard.plot("map", "plot.data[0].x0") == pytest.approx(0.5, abs=0.02)
    dashboard.press("Reset zoom", within="map")
    dashboard.type("map_x_range", "2 to 1")
    expect(page.locator("#fault-map_x_range")).to_contain_text("reversed")
    dashboard.choose("map_x", "mice_on_alien")
    expect(dashboard.panel("map")).to_contain_text("Both axes show “Mice on competitor”")
    dashboard.choose("map_x", "birth")
    dashboard.choose("map_colour", "prevalence")
    expect(dashboard.panel("map")).to_contain_text("Prevalence at rest")


def test_a_click_on_the_phase_portrait_starts_a_path_until_cleared(dashboard):
    def paths():
        return dashboard.plot("phase", "plot.data.filter((t) => t.name === 'Path').length")

    dashboard.open().click_plot("phase", 10, 20)
    x, y, z, *_ = map(float, dashboard.link["starts"].split("_"))
    assert (paths(), x + y, z) == pytest.approx((2, 10, 20), abs=0.5)
    dashboard.press("Clear paths")
    assert paths() == 1
