"""What programs and links may rely on. Add to the fixture when something new is released, and
never change what it holds.
"""

import inspect
import json
import subprocess
import sys
from operator import attrgetter
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

import hantadash as hd
from hantadash.cli import main
from hantadash.inputs import split_query
from hantadash.scenario import INPUTS
from hantadash.web.panels.registry import SETTINGS
from hantadash.web.state.links import salvage
from hantadash.web.state.scenario_file import read_file

FIXTURES = Path(__file__).parent / "fixtures"
RELEASED = json.loads((FIXTURES / "released.json").read_text(encoding="utf-8"))


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return [f"{p.kind.name} {p.replace(annotation=p.empty)}" for p in parameters]


def test_released_functions_keep_their_arguments_and_defaults():
    for name, released in RELEASED["functions"].items():
        assert signature(attrgetter(name)(hd))[: len(released)] == released


def test_released_names_keep_their_defaults_and_take_what_they_took():
    for name, (default, *allowed) in RELEASED["names"].items():
        spec = (INPUTS | SETTINGS)[name]
        assert spec.write(spec.default) == default
        assert [spec.write(spec.read(name, value)) for value in allowed] == allowed


@pytest.mark.parametrize("key", RELEASED["gallery"])
def test_the_gallery_keeps_its_names_and_defaults(key):
    scenario, defaults = hd.Scenario(model=key), RELEASED["gallery"][key]
    assert salvage({"model": key, **defaults}.items()) == (salvage([("model", key)])[0], [])
    assert {name: scenario[name.removeprefix("p.")] for name in defaults} == {
        name: float(text) for name, text in defaults.items()
    }


def assert_answers(scenario, released):
    run = hd.simulate(scenario, [1, 10, 50])
    assert list(run.names) == released["names"]
    close = {"rtol": 1e-5, "atol": 1e-5 * np.max(released["states"])}
    np.testing.assert_allclose(run.states, released["states"], **close)
    np.testing.assert_allclose(run["total"], released["total"], **close)
    np.testing.assert_allclose(run["prevalence"], released["prevalence"], atol=1e-5)
    thresholds = hd.thresholds(scenario)
    assert {n: thresholds[n] for n in released["thresholds"]} == pytest.approx(
        released["thresholds"]
    )
    assert {e.label: e.stable for e in hd.equilibria(scenario)} == released["stable"]


@pytest.mark.parametrize("key", [*RELEASED["models"], *RELEASED["gallery"]])
def test_the_models_that_ship_keep_their_answers(key):
    assert_answers(hd.Scenario(model=key), (RELEASED["texts"] | RELEASED["models"])[key])


@pytest.mark.parametrize("key", RELEASED["texts"])
def test_a_copy_of_a_released_text_keeps_its_answers(key):
    text = (FIXTURES / "texts" / f"{key}.txt").read_text(encoding="utf-8")
    released = RELEASED["texts"][key]
    if key == "spillover":  # corrected: mice and people were added up
        mice = np.array(released["states"])[:, :2]
        released = released | {
            "total": mice.sum(axis=1),
            "prevalence": mice[:, 1] / mice.sum(axis=1),
        }
    assert_answers(hd.Scenario(model=hd.Model.from_text(text)), released)


def test_a_link_and_a_file_with_a_text_and_a_painting_open_whole(visitor):
    query = (FIXTURES / "painted.link").read_text().strip()
    content = (FIXTURES / "painted.json").read_bytes()
    view, ignored = read_file(content)
    assert salvage(split_query(query)) == (view, ignored) == (view, [])
    document = json.loads(content)
    assert view.scenario.model == hd.Model.from_text(document["scenario"]["model"])
    assert {name: view.state[name] for name in document["view"]} == document["view"]

    run = hd.simulate(view.scenario, [12])
    assert run.states[0] == pytest.approx([7.583272, 10.840425, 21.519116], rel=1e-5)
    runs = hd.chance(view.scenario.replace(order=1), runs=2, seed=view["seed"], times=[12])
    assert runs.states[:, 0].tolist() == [[7, 12, 20], [10, 19, 27]]
    last = visitor.export("csv", view.state, "means").splitlines()[-1].split(",")
    assert list(map(float, last[:4])) == pytest.approx([12, 7.888, 1.9378, 3.5758], rel=2e-3)


def test_released_results_keep_their_attributes():
    s = hd.Scenario(months=5)
    followed = hd.bifurcations(s, "capacity", 1, 100)
    data = hd.read_observations(Path(__file__).parents[1] / "assets" / "synthetic-sample.csv")
    runs = hd.chance(s, runs=10)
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
        "chance": runs,
        "share": runs.absent("infected"),
        "spread": hd.spread(s, habitat={"capacity": [10, 60]}),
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
def test_released_routes_serve_the_page(visitor, path, may_be_framed):
    page = visitor.get(path)
    assert (page.status_code, page.mimetype) == (200, "text/html")
    assert "<title>Hantadash</title>" in page.text
    assert ("X-Frame-Options" not in page.headers) == may_be_framed


def test_the_health_route_says_ok_and_an_unreleased_route_does_not(visitor):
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
