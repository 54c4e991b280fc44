import io
import socket
import sys

import numpy as np
import psutil
import pytest

import hantadash as hd
from hantadash.cli import main
from tests.helpers.serving import answers, served, wait_until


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


DECAY = "# Décroissance\nlambda = 1 “Rate”\ny(0) = 1\ny’ = –lambda × y\n"


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
)
def test_simulate_reads_a_model_file_however_it_was_saved(capsys, tmp_path, encoding, end):
    (path := tmp_path / "decay.txt").write_bytes(DECAY.replace("\n", end).encode(encoding))
    for model in (["--model", str(path)], [f"model={path}"]):
        assert main(["simulate", "order=1", *model, "lambda=2", "months=1"]) == 0
        header, *_, last = capsys.readouterr().out.split()
        assert header == "t,y"
        assert float(last.split(",")[1]) == pytest.approx(np.exp(-2), abs=1e-5)


def test_a_fault_in_a_model_file_names_the_file_and_the_line(capsys, tmp_path):
    path = tmp_path / "decay.txt"
    assert main(["simulate", "--model", str(path)]) == 2
    assert f"{path}: No such file" in capsys.readouterr().err
    path.write_text(DECAY.replace("× y", "× z"), encoding="utf-8")
    assert main(["simulate", "--model", str(path)]) == 2
    assert f"{path}, line 4: " in capsys.readouterr().err
