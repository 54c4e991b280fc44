"""Closing the terminal sends SIGHUP to the command, or to its whole group."""

import os
import signal
import sys

import psutil
import pytest

from tests.helpers.serving import HANTADASH, answers, served, wait_until

IDLE_CHILD = (
    "import sys, hantadash.web.server.reloading as reloading; reloading.keep_fresh("
    "[sys.executable, '-m', 'http.server', '--bind', '127.0.0.1', sys.argv[-1]], open_browser=True)"
)


def has_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def assert_stops_with_its_children(server, send):
    children = psutil.Process(server.pid).children(recursive=True)
    send(server.pid, signal.SIGHUP)
    assert server.wait(20) == 0
    wait_until(lambda: all(map(has_gone, children)))


@pytest.fixture(autouse=True)
def as_in_a_terminal():
    """The tests themselves may be running under nohup, which their children would inherit."""
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    yield
    signal.signal(signal.SIGHUP, before)


def test_the_server_stops_quietly(fresh_cache, tmp_path):
    with (tmp_path / "log").open("w") as log, served(env=fresh_cache(), stderr=log) as server:
        assert_stops_with_its_children(server, os.killpg)
    assert (tmp_path / "log").read_text() == ""


def test_the_reloader_takes_its_server_with_it(tmp_path):
    (tmp_path / "healthz").write_text("ok")
    with served([sys.executable, "-c", IDLE_CHILD], cwd=tmp_path) as watcher:
        assert_stops_with_its_children(watcher, os.kill)


def test_under_nohup_it_serves_on(fresh_cache):
    with served(["nohup", *HANTADASH], env=fresh_cache()) as server:
        workers = psutil.Process(server.pid).children()
        os.killpg(server.pid, signal.SIGHUP)
        assert not psutil.wait_procs(workers, timeout=0.5)[0]
        assert answers(server.url + "healthz")
