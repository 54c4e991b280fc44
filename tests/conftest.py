import ctypes
import os
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

# Before numpy loads. OpenBLAS's threads spin while they wait for a core, and on a busy machine
# that makes a fit four times as slow.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from hantadash.solvers.compile.jit import KERNEL_FOLDER
from hantadash.solvers.warm_up import warm_up
from tests.browser.driver import LAPTOP, Dashboard
from tests.helpers.serving import launch, served
from tests.helpers.visitor import Visitor

expect.set_options(timeout=30_000)
# Job processes give way to everything else, and would starve among tests that use every core.
os.nice(max(0, 10 - os.nice(0)))
# As root, Chromium would take its priority back, and a page's polling would starve the very job
# that it waits for. So what the tests start gives up that right.
if sys.platform == "linux" and os.geteuid() == 0:
    PR_CAPBSET_DROP, CAP_SYS_NICE = 24, 23
    ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, ctypes.c_ulong(CAP_SYS_NICE))


# The longest tests with a browser. Started late, each would leave the other workers idle.
_LONGEST = ("test_every_lesson_can_be_walked", "test_every_preset_opens")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """One worker starts on the browser's tests, and the others join it when the rest are done."""
    items.sort(key=lambda i: (not i.name.startswith(_LONGEST), "browser" not in i.fixturenames))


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
def visitor(fresh_cache):
    from hantadash.web.app import create_app  # Dash is slow to import, and many tests need none

    with patch.dict(os.environ, fresh_cache()):
        return Visitor(create_app().server)


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def browser(playwright):
    try:
        chromium = launch(playwright)
    except Error as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(f"Chromium is missing; `make test` installs it. {error.message[:80]}")
    return chromium


@pytest.fixture(scope="session")
def server(fresh_cache):
    with served(env=fresh_cache() | {"HANTADASH_WORKERS": "2"}) as process:
        yield process


@pytest.fixture(scope="session")
def context(browser):
    """A returning user's, who has folded the Overview's story away."""
    made = browser.new_context(viewport=LAPTOP)
    made.add_init_script("try { localStorage['hantadash-story'] ??= 'folded'; } catch {}")
    return made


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


@pytest.fixture
def spare_dashboard(context):
    """As `dashboard`, for a test with a server of its own, whose `url` it sets.

    The shared page stays loaded, and is never left pointing at a server that has stopped.
    """
    with context.new_page() as page:
        spare = Dashboard(page, None)
        yield spare
    assert spare.complaints == []
