import pytest

from hantadash.web.panels.registry import TABS
from tests.browser.access import (
    serious_violations,
    spills,
    violations_in_the_dark,
)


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
