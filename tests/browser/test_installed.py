"""The package as users get it: outside the checkout, by each way of serving."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.serving import answers, free_port, running, served, wait_until

ROOT = Path(__file__).parents[2]


def run(*command, **options):
    subprocess.run([str(part) for part in command], check=True, capture_output=True, **options)


def install(source, target):
    options = ["--no-deps", "--no-build-isolation", "--no-index", "--target", target]
    run(sys.executable, "-m", "pip", "install", *options, source)


def as_wheel(folder):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def as_git_url(folder):
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run(
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.org",
        "commit",
        "-m",
        "All",
        cwd=folder,
    )
    return f"git+{folder.as_uri()}"


def assert_styled_and_drawn(dashboard, url):
    dashboard.url = url
    page = dashboard.open().page
    assert page.locator("#shell").evaluate("(e) => getComputedStyle(e).display") == "grid"
    assert dashboard.curve("series", "Infected")[0] == 9
    page.goto("about:blank")


@pytest.mark.parametrize("package", [as_wheel, as_git_url])
def test_an_installed_copy_serves_the_styled_page(dashboard, tmp_path, package, fresh_cache):
    target = tmp_path / "site"
    install(package(tmp_path / "source"), target)
    assert (target / "hantadash" / "web" / "assets" / "main.mjs").exists()
    # Without `site`, the editable install of the checkout cannot stand in for the copy.
    libraries = [entry for entry in sys.path if entry.endswith("site-packages")]
    env = fresh_cache() | {"PYTHONPATH": ":".join([str(target), *libraries])}
    command = [sys.executable, "-S", target / "bin" / "hantadash", "--no-browser"]
    with served(command, env=env, cwd=tmp_path) as server:
        assert_styled_and_drawn(dashboard, server.url)


def test_python_app_py_serves(dashboard, fresh_cache):
    with served([sys.executable, "app.py", "--no-browser"], cwd=ROOT, env=fresh_cache()) as server:
        assert_styled_and_drawn(dashboard, server.url)


@pytest.mark.parametrize("server_module", ["gunicorn --bind", "waitress --listen"])
def test_a_wsgi_server_finds_the_app(dashboard, fresh_cache, server_module):
    address = f"127.0.0.1:{free_port()}"
    command = [sys.executable, "-m", *f"{server_module}={address}".split(), "app:server"]
    with running(command, cwd=ROOT, env=fresh_cache()):
        wait_until(lambda: answers(f"http://{address}/healthz"), 120)
        assert_styled_and_drawn(dashboard, f"http://{address}/")
