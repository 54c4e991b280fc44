"""Curves carry their names, and labels keep clear, at rest and in a drag."""

import pytest

from tests.browser.dragging import grab, point
from tests.browser.labels import assert_labels_clear, labels_of


@pytest.fixture
def page(dashboard):
    yield dashboard.page
    dashboard.page.mouse.up()
    dashboard.page.mouse.move(0, 0)
    dashboard.page.evaluate("document.activeElement.blur()")


def test_names_follow_their_curves_through_a_zoom_and_leave_with_them(dashboard):
    end = dashboard.open().curve("series", "Infected")[-1]
    level = dashboard.pixel("series", 100, end)[1]
    assert labels_of(dashboard, "series")["Infected"][1] == pytest.approx(level, abs=2)
    dashboard.zoom("series", (60, 30), (90, 15))
    level = dashboard.pixel("series", 90, end)[1]
    assert labels_of(dashboard, "series")["Infected"][1] == pytest.approx(level, abs=2)
    dashboard.press("Infected", within="series")
    assert {*labels_of(dashboard, "series")} == {"Susceptible", "Competitor", "Prevalence"}
    dashboard.choose_preset("memory")  # which shows the whole plot again


def test_a_region_s_name_makes_way_for_the_marker(dashboard):
    dashboard.open("tab=stability")
    name = "Competitor alone (E2)"
    dashboard.page.mouse.move(*labels_of(dashboard, "map")[name])
    dashboard.page.wait_for_timeout(350)  # longer than a double click
    dashboard.page.mouse.click(*labels_of(dashboard, "map")[name])
    dashboard.page.wait_for_url("**alien_on_mice=*")
    assert name in labels_of(dashboard.settle(), "map")
    assert_labels_clear(dashboard)


def test_labels_keep_clear_in_a_drag_and_the_map_widens_only_after_it(dashboard, page):
    dashboard.open()
    grab(page, "harvest")
    ring = dashboard.panel("harvest_map").locator(".here")
    for part in (0.1, 0.2, 0.4, 0.9):
        point(page, "harvest", part)
        assert_labels_clear(dashboard)
        assert dashboard.panel("harvest_map").locator(".sketch").is_hidden()
        assert dashboard.plot("harvest_map", "plot.layout.xaxis.range") == [0, 0.5]
        assert ring.is_visible()
    moving = labels_of(dashboard, "series")
    page.mouse.up()
    assert dashboard.settle().plot("harvest_map", "plot.layout.xaxis.range") == [0, 1]
    settled = labels_of(dashboard, "series")
    assert len(moving) == 4
    assert settled == {name: pytest.approx(place, abs=1) for name, place in moving.items()}
