import pytest
from axe_playwright_python.sync_playwright import Axe

from hantadash.web.panels.registry import TABS

_SPILLS_OUT = """() => [document.documentElement, ...document.querySelectorAll(
  "#header, #sidebar, main, .page, .panel, .toolbar")]
  .filter((e) => e.scrollWidth > e.clientWidth + 1).map((e) => e.id || e.className)"""


def serious_violations(page):
    found = Axe().run(page).response["violations"]
    return [
        (v["id"], v["nodes"][0]["html"][:120])
        for v in found
        if v["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("tab", [tab.name for tab in TABS])
def test_each_tab_is_accessible_in_both_themes_and_fits_a_phone(dashboard, tab):
    page = dashboard.open(
        f"model=spillover&months=12&samples=256&pin1=order%3D0.7&lesson=people&tab={tab}"
    ).page
    for theme in ("light", "dark"):
        page.emulate_media(color_scheme=theme)
        page.wait_for_timeout(400)
        assert serious_violations(page) == []
    for width, height in ((1366, 768), (390, 844)):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_timeout(200)
        assert page.evaluate(_SPILLS_OUT) == []


def test_dialogs_are_accessible(dashboard):
    dashboard.open()
    for name in ("Share", "Export"):
        dashboard.press(name)
        assert serious_violations(dashboard.page) == []
        dashboard.page.keyboard.press("Escape")


def test_on_a_phone_a_plot_and_its_slider_are_in_view_together(dashboard):
    dashboard.page.set_viewport_size({"width": 390, "height": 844})
    page = dashboard.open().page
    page.locator("#slider-mice_on_alien").scroll_into_view_if_needed()
    plot, sheet = (
        page.locator(part).first.bounding_box()
        for part in ("[data-panel=series] .plot", "#sidebar")
    )
    assert 0 < plot["y"] < plot["y"] + plot["height"] < sheet["y"]
