import os
import tempfile
from pathlib import Path

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from hantadash.solvers.jit import KERNEL_FOLDER
from hantadash.solvers.warm_up import warm_up
from tests.browser.driver import LAPTOP, Dashboard
from tests.serving import launch, served

expect.set_options(timeout=30_000)
# Job processes give way to everything else, and would starve among tests that use every core.
os.nice(max(0, 10 - os.nice(0)))


@pytest.fixture(scope="session")
def fresh_cache():
    """Makes the environment for a server with no cached results, but with kernels compiled."""
    warm_up()
    with tempfile.TemporaryDirectory() as parent:

        def make():
            root = tempfile.mkdtemp(dir=parent)
            Path(root, KERNEL_FOLDER.name).symlink_to(KERNEL_FOLDER)
            return {"HANTADASH_CACHE_DIR": root, "HANTADASH_WORKERS": "1"}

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
    with served(env=fresh_cache() | {"HANTADASH_WORKERS": "2"}) as process:
        yield process


@pytest.fixture(scope="session")
def context(browser):
    return browser.new_context(viewport=LAPTOP)


@pytest.fixture(scope="session")
def shared_dashboard(context, server):
    """Loading the page takes seconds, so tests share one, and open their links within it."""
    return Dashboard(context.new_page(), server.url)


@pytest.fixture
def dashboard(shared_dashboard, server):
    """A page that must finish with no console error and no request to another host."""
    yield shared_dashboard
    complaints = shared_dashboard.tidy_up(server.url)
    assert complaints == []
