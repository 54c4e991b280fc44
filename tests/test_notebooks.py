import ast
import base64
import json
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import pytest

import hantadash as hd
from hantadash.cli import main

ROOT = Path(__file__).parents[1]
S = hd.Scenario(model="basic", order=1, months=6)


def numbers(values):
    if isinstance(values, dict):
        return np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"])
    return np.array(values)


def test_every_cell_of_the_example_notebook_ends_in_a_figure():
    cells = json.loads((ROOT / "docs" / "example.ipynb").read_text())["cells"]
    names, figures = {}, []
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        *body, last = ast.parse("".join(cell["source"])).body
        exec(compile(ast.Module(body, []), "cell", "exec"), names)
        figures.append(eval(compile(ast.Expression(last.value), "cell", "eval"), names))
    assert [(type(f), bool(f.data), f.layout.title.text) for f in figures] == [
        (go.Figure, True, None)
    ] * 5


def test_a_run_is_drawn_in_the_order_of_time():
    run = hd.simulate(S.replace(boom_factor=2, boom_start=1), [5, 0, 2])
    (curve,) = [trace for trace in hd.plot(run).data if trace.name == "Infected"]
    assert numbers(curve.y) == pytest.approx(run["infected"][[1, 2, 0]])


@pytest.mark.parametrize(
    ("make", "axis"),
    [
        (
            lambda: hd.basins(hd.Scenario(), ("susceptible", [1, 5, 9]), ("infected", [1, 2])),
            "Susceptible mice",
        ),
        (lambda: hd.optimal_control(S), "Month"),
        (lambda: hd.sensitivity(S, {"harvest": (0, 1)}, samples=64), "Share of the variance"),
        (
            lambda: hd.fit(
                S, hd.read_observations(ROOT / "assets" / "synthetic-sample.csv"), ["capacity"]
            ),
            "",
        ),
        (lambda: hd.spread(S, {"capacity": np.full((3, 4), 50)}, cell=2), "Distance"),
    ],
    ids=["basins", "plan", "indices", "fit", "grid"],
)
def test_each_kind_of_result_has_a_figure_that_can_be_saved(make, axis):
    figure = hd.plot(make())
    assert figure.layout.xaxis.title.text.startswith(axis)
    assert json.loads(figure.to_json())["data"]


def test_a_doubtful_result_says_so_and_anything_else_is_refused():
    assert (
        "The error is"
        in hd.plot(hd.simulate(S.replace(scheme="theta-implicit", step=1))).layout.title.text
    )
    assert "blows up" in hd.plot(hd.simulate(hd.Scenario(model="x(0)=1\nx'=x^2"))).layout.title.text
    with pytest.raises(ValueError, match="cannot draw a Scenario"):
        hd.plot(S)
    with pytest.raises(ValueError, match="rise evenly"):
        hd.plot(hd.stability_map(S, ("harvest", [0, 0.1, 1]), ("capacity", [1, 2])))


def test_the_command_tells_the_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"hantadash {hd.__version__}\n"
