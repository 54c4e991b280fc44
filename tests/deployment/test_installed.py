"""The package as users get it: outside the checkout, and by each way of serving."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from hantadash.solvers.compile.jit import KERNEL_FOLDER
from hantadash.solvers.warm_up import warm_up
from tests.deployment.asking import ask
from tests.helpers.serving import answers, free_port, running, served, wait_until

ROOT = Path(__file__).parents[2]


def run(*command, **options):
    subprocess.run([str(part) for part in command], check=True, capture_output=True, **options)


def installed(source, target):
    """The package's files, by path."""
    options = [
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
        "--no-compile",
        "--target",
        target,
    ]
    run(sys.executable, "-m", "pip", "install", *options, source)
    files = (path for path in (target / "hantadash").rglob("*") if path.is_file())
    return {path.relative_to(target): path.read_bytes() for path in files}


def lend_kernels(cache):
    """Copy the checkout's machine code to where the installed package will look for its own.

    The control kernels are left for it to compile and keep. With COLD_KERNELS=1, all are.
    """
    if os.environ.get("COLD_KERNELS"):
        return
    warm_up()
    for private in (cache, cache / KERNEL_FOLDER.name):
        private.mkdir(mode=0o700)
    for folder in KERNEL_FOLDER.glob("hantadash.*"):
        if ".controlled-" not in folder.name:
            shutil.copytree(folder, cache / KERNEL_FOLDER.name / folder.name)


def assert_styled_and_drawn(dashboard, url):
    dashboard.url = url
    page = dashboard.open().page
    assert page.locator("#shell").evaluate("(e) => getComputedStyle(e).display") == "grid"
    assert dashboard.curve("series", "Infected")[0] == 9
    page.goto("about:blank")


def test_a_wheel_equals_a_git_install_and_serves_from_a_read_only_home(
    spare_dashboard, program, tmp_path
):
    source, site, home, scratch = (tmp_path / name for name in ("source", "site", "home", "tmp"))
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "node_modules")
    )
    for command in (["init"], ["add", "."], ["commit", "-m", "All"]):
        run(
            "git", "-c", "user.name=test", "-c", "user.email=test@example.org", *command, cwd=source
        )
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, source)
    from_wheel = installed(next(tmp_path.glob("*.whl")), site)
    assert from_wheel == installed(f"git+{source.as_uri()}", tmp_path / "from-git")
    texts = {path.relative_to(ROOT) for path in ROOT.glob("hantadash/language/*/*.txt")}
    assert texts
    assert texts <= from_wheel.keys()

    home.mkdir()
    scratch.mkdir()
    lend_kernels(scratch / f"hantadash-{os.getuid()}")
    lent = set(scratch.rglob("*.nbi"))
    run("chmod", "-R", "a-w", site, home)
    # Root ignores permissions unless it gives up the right to.
    obey = [program("setpriv"), "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    # Without `site`, the editable install of the checkout cannot stand in for the copy.
    libraries = [entry for entry in sys.path if entry.endswith("site-packages")]
    env = {
        "PYTHONPATH": ":".join([str(site), *libraries]),
        "HOME": str(home),
        "TMPDIR": str(scratch),
        "OPENBLAS_NUM_THREADS": "",  # as users have it
    }
    env |= {"XDG_CACHE_HOME": "", "HANTADASH_CACHE_DIR": "", "HANTADASH_WORKERS": "1"}
    command = [*obey, sys.executable, "-S", site / "bin" / "hantadash", "--no-browser"]
    with (
        (tmp_path / "log").open("w") as log,
        served(command, env=env, cwd=home, stderr=log) as server,
    ):
        assert_styled_and_drawn(spare_dashboard, server.url)
    assert (
        tmp_path / "log"
    ).read_text() == "Compiling the solver. This takes up to a minute, once.\n"
    assert list(home.iterdir()) == []
    assert set(scratch.rglob("*.nbi")) > lent


def test_python_app_py_serves(fresh_cache):
    with served([sys.executable, "app.py", "--no-browser"], cwd=ROOT, env=fresh_cache()) as server:
        assert answers(server.url + "assets/main.mjs")


@pytest.mark.parametrize("windows", [False, True], ids=["gunicorn app:server", "waitress"])
def test_the_other_ways_of_serving(fresh_cache, windows):
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", f"--bind=127.0.0.1:{port}", "app:server"]
    if windows:
        start = f"s.run_waitress(s.create_app().server, s._listen('127.0.0.1', {port}))"
        command = [sys.executable, "-c", f"import hantadash.web.server.serving as s; {start}"]
    with running(command, cwd=ROOT, env=fresh_cache()):
        url = f"http://127.0.0.1:{port}/"
        wait_until(lambda: answers(url + "healthz"), 120)
        assert answers(url + "_dash-layout")
        assert "19 infected mice" in ask(url, "frame")["verdict"]["headline"]
