"""What programs and links may rely on. Add to the fixture when something new is released, and
never change what it holds.
"""

import inspect
import json
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import pytest

import hantadash as hd
from hantadash.cli import main
from hantadash.scenario import INPUTS
from hantadash.web.panels.registry import SETTINGS
from tests.web.conftest import visitor  # noqa: F401  (a fixture)

RELEASED = json.loads((Path(__file__).parent / "fixtures" / "released.json").read_text())


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return [f"{p.kind.name} {p.replace(annotation=p.empty)}" for p in parameters]


def test_released_functions_keep_their_arguments_and_defaults():
    for name, released in RELEASED["functions"].items():
        assert signature(getattr(hd, name))[: len(released)] == released


def test_released_names_keep_their_defaults_and_take_what_they_took():
    for name, (default, *allowed) in RELEASED["names"].items():
        spec = (INPUTS | SETTINGS)[name]
        assert spec.write(spec.default) == default
        assert [spec.write(spec.read(name, value)) for value in allowed] == allowed


def test_released_results_keep_their_attributes():
    s = hd.Scenario(months=5)
    followed = hd.bifurcations(s, "capacity", 1, 100)
    data = hd.read_observations(Path(__file__).parents[1] / "assets" / "synthetic-sample.csv")
    results = {
        "scenario": s,
        "run": hd.simulate(s),
        "equilibrium": hd.equilibria(s)[0],
        "map": hd.stability_map(s, x=("harvest", [0, 1]), y=("capacity", [10, 100])),
        "basins": hd.basins(s, x=("susceptible", [8]), y=("infected", [5, 9])),
        "bifurcations": followed,
        "point": followed.points[0],
        "branch": followed.branches["E5"],
        "plan": hd.optimal_control(s),
        "sensitivity": hd.sensitivity(s, {"harvest": (0, 1)}, samples=64),
        "observations": data,
        "fit": hd.fit(hd.Scenario(model="basic"), data, ["capacity"]),
    }
    missing = [
        f"{kind}.{name}"
        for kind, names in RELEASED["attributes"].items()
        for name in names
        if not hasattr(results[kind], name)
    ]
    assert missing == []


@pytest.mark.parametrize(
    ("path", "may_be_framed"),
    [("/", False), ("/?model=basic&order=0.9", False), ("/embed?enlarge=series", True)],
)
def test_released_routes_serve_the_page(visitor, path, may_be_framed):  # noqa: F811
    page = visitor.get(path)
    assert (page.status_code, page.mimetype) == (200, "text/html")
    assert "<title>Hantadash</title>" in page.text
    assert ("X-Frame-Options" not in page.headers) == may_be_framed


def test_the_health_route_says_ok_and_an_unreleased_route_does_not(visitor):  # noqa: F811
    health = visitor.get("/healthz")
    assert (health.status_code, health.text) == (200, "ok\n")
    assert visitor.get("/health").status_code == 404


@pytest.mark.parametrize(
    ("flags", "host", "port", "opens"),
    [
        ([], "127.0.0.1", 8050, True),
        (["--host", "localhost", "--port", "9000", "--no-browser"], "localhost", 9000, False),
    ],
)
def test_released_flags_keep_their_meanings_and_defaults(flags, host, port, opens):
    with patch("hantadash.web.server.serving.serve", autospec=True) as serve:
        assert main(flags) == 0
    serve.assert_called_once_with(host, port, open_browser=opens)


@pytest.mark.parametrize(
    ("values", "status", "header"),
    [
        (["order=0.9", "capacity=40"], 0, "t,susceptible,infected,aliens"),
        (["model=basic", "scheme=theta-explicit", "step=5"], 1, "t,susceptible,infected"),
        (["order=2"], 2, ""),
    ],
)
def test_the_command_keeps_its_output_and_exit_codes(values, status, header):
    command = [sys.executable, "-m", "hantadash", "simulate", *values]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout.partition("\n")[0]) == (status, header)
    assert ("hantadash: " in done.stderr) == (status != 0)
