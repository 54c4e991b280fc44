"""Real servers and a real browser, for the tests and the benchmarks."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress

HANTADASH = (sys.executable, "-m", "hantadash", "--no-browser")
_QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def answers(url, seconds=2):
    try:
        with urllib.request.urlopen(url, timeout=seconds) as response:
            return response.status == 200
    except OSError as error:
        assert getattr(error, "code", None) != 500, f"{url} fails"
        return False


def wait_until(condition, seconds=20):
    deadline, pause = time.monotonic() + seconds, 0.01
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(pause)
        pause = min(1.2 * pause, 0.1)  # asking takes time from the work that is awaited
    return result


@contextmanager
def running(command, env=None, **options):
    """A process, stopped at the end with everything that it started."""
    process = subprocess.Popen(
        command, env=os.environ | (env or {}), start_new_session=True, **options
    )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def served(command=HANTADASH, port=None, **options):
    """The app on a loopback port. The process gains a `url`."""
    port = port or free_port()
    options.setdefault("stdout", subprocess.DEVNULL)
    with running([*command, "--port", str(port)], **options) as process:
        process.url = f"http://127.0.0.1:{port}/"
        wait_until(lambda: process.poll() is not None or answers(process.url + "healthz"), 180)
        assert process.poll() is None, "the server exited"
        yield process


def on_path(name):
    return shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin")


def chromium_on_path():
    return next(filter(None, map(on_path, ["chromium", "chromium-browser", "google-chrome"])), None)


def launch(playwright):
    """The Chromium on PATH, or else Playwright's own."""
    arguments = [*_QUIET_BROWSER, "--enable-unsafe-swiftshader", "--disable-gpu-compositing"]
    return playwright.chromium.launch(executable_path=chromium_on_path(), args=arguments)
