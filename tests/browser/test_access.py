import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from hantadash.web.panels.registry import TABS

_SPILLS_OUT = """() => [document.documentElement, ...document.querySelectorAll(
  "#header, #sidebar, main, .page, .panel, .toolbar")]
  .filter((e) => e.scrollWidth > e.clientWidth + 1).map((e) => e.id || e.className)"""


# A change of theme or size has been drawn, and no fade is under way.
_STILL = """async () => {
  for (const _ of "abc") await new Promise(requestAnimationFrame);
  const ending = document.getAnimations().filter((a) => a.effect.getTiming().iterations < Infinity);
  await Promise.allSettled(ending.map((a) => a.finished));
}"""
_VIOLATIONS = """async (runOnly) =>
  (await axe.run({ resultTypes: ["violations"], ...(runOnly && { runOnly }) })).violations"""


def spills(page):
    page.evaluate(_STILL)
    return page.evaluate(_SPILLS_OUT)


def serious_violations(page, rules=None):
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    page.evaluate(_STILL)
    found = page.evaluate(_VIOLATIONS, rules)
    return [
        (v["id"], v["nodes"][0]["html"][:120])
        for v in found
        if v["impact"] in ("serious", "critical")
    ]


def violations_in_the_dark(page):
    """A theme changes only colours, and these are the rules that look at them."""
    expect(page.locator("html")).to_have_attribute("data-theme", "light")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    return serious_violations(page, ["color-contrast", "link-in-text-block"])


@pytest.mark.parametrize("tab", [tab.name for tab in TABS])
def test_each_tab_is_accessible_in_both_themes_and_fits_a_phone(dashboard, tab):
    page = dashboard.open(
        f"model=spillover&months=12&samples=256&pin1=order%3D0.7&lesson=people&full_page=1"
        f"&tab={tab}"
    ).page
    assert serious_violations(page) == []
    assert spills(page) == []
    assert violations_in_the_dark(page) == []
    page.set_viewport_size({"width": 390, "height": 844})
    assert spills(page) == []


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
