import io
import socket
import sys

import numpy as np
import psutil
import pytest

import hantadash as hd
from hantadash.cli import main
from tests.serving import answers, served, wait_until


def test_simulate_prints_the_run_at_full_precision(capsys):
    assert main(["simulate", "order=0,9", "capacity=40"]) == 0
    header, _, rows = capsys.readouterr().out.partition("\n")
    run = hd.simulate(hd.Scenario(order=0.9, capacity=40))
    assert header == "t,susceptible,infected,aliens"
    assert np.array_equal(
        np.loadtxt(io.StringIO(rows), delimiter=","), np.column_stack([run.t, run.states])
    )


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["simulate", "order=2"], 2, "order must be a number from 0.1 to 1"),
        (["simulate", "order"], 2, "'order' must have the form name=value"),
        (["simulate", "scheme=theta-explicit", "step=5"], 1, "diverged at month"),
        (["--port", "http"], 2, "--port must be a whole number"),
    ],
)
def test_trouble_gives_a_message_and_a_status(capsys, arguments, status, message):
    assert main(arguments) == status
    assert message in capsys.readouterr().err


def test_a_port_in_use_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert "Try another --host or --port" in capsys.readouterr().err


def test_reload_restarts_on_a_change_even_after_a_crash(fresh_cache, tmp_path):
    start = (
        "import pathlib, hantadash.cli as cli, hantadash.web.server.reloading as reloading;"
        f"reloading.SOURCE = pathlib.Path({str(tmp_path)!r}); cli.main()"
    )
    command = [sys.executable, "-c", start, "--reload", "--no-browser"]
    with served(command, env=fresh_cache()) as watcher:
        children = psutil.Process(watcher.pid).children
        (first,) = children()
        assert first.environ()["HANTADASH_FRESH_ASSETS"] == "1"
        (tmp_path / "one.py").write_text("")
        (second,) = wait_until(lambda: [child for child in children() if child != first])
        assert not first.is_running()
        second.kill()
        (tmp_path / "two.py").write_text("")
        wait_until(lambda: answers(watcher.url + "healthz"), 120)
        watcher.terminate()
        assert watcher.wait(30) == 0
        assert not answers(watcher.url + "healthz")
