from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driver import LAPTOP, Dashboard


@pytest.fixture
def firefox(playwright):
    """Nothing installs it, so it may be missing even under CI."""
    if not Path(playwright.firefox.executable_path).exists():
        pytest.skip("Playwright has no Firefox; `playwright install firefox` fetches it.")
    with playwright.firefox.launch() as browser:
        yield browser


def test_the_page_works_in_firefox(firefox, server):
    dashboard = Dashboard(firefox.new_page(viewport=LAPTOP), server.url).load()
    page = dashboard.page
    expect(dashboard.verdict).to_contain_text("Infection persists")
    page.locator("#slider-capacity").press("ArrowRight")
    assert dashboard.settle().link["capacity"] == "101"
    page.click("#tab-lessons")
    expect(dashboard.settle().panel("lessons")).to_be_visible()
    assert dashboard.complaints == []
