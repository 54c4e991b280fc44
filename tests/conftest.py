import os
import tempfile
from pathlib import Path

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from hantadash.solvers.jit import KERNEL_FOLDER
from hantadash.solvers.warm_up import warm_up
from tests.browser.driver import Dashboard
from tests.serving import launch, served

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def fresh_cache():
    """Makes the environment for a server with no cached results, but with kernels compiled."""
    warm_up()
    with tempfile.TemporaryDirectory() as parent:

        def make():
            root = tempfile.mkdtemp(dir=parent)
            Path(root, KERNEL_FOLDER.name).symlink_to(KERNEL_FOLDER)
            return {"HANTADASH_CACHE_DIR": root}

        yield make


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
        except Error as error:
            if os.environ.get("CI"):
                raise
            pytest.skip(f"Chromium is missing; `make test` installs it. {error.message[:80]}")
        yield chromium


@pytest.fixture(scope="session")
def server(fresh_cache):
    with served(env=fresh_cache()) as process:
        yield process


@pytest.fixture(scope="session")
def context(browser):
    """One for all tests, so that plotly.js is fetched and compiled once."""
    return browser.new_context(viewport={"width": 1366, "height": 768})


@pytest.fixture
def dashboard(context, server):
    """A page that must finish with no console error and no request to another host."""
    driver = Dashboard(context.new_page(), server.url)
    yield driver
    driver.page.close()
    assert driver.complaints == []
