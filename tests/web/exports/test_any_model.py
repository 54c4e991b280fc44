"""The Sensitivity and Data tabs, and the downloads, with a typed model."""

import html
import json
import runpy
from dataclasses import replace

import numpy as np
import pytest

from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.analysis.progress import unwatched
from hantadash.inputs import split_query
from hantadash.web.exports import downloads
from hantadash.web.exports.standalone_page import standalone_page
from hantadash.web.panels.registry import PANELS
from hantadash.web.state.links import query_of, read_view, salvage
from hantadash.web.view.uploads import read_upload, unpack
from tests.helpers.replies import rows_of

AWKWARD = "\n".join([
    "# \"\"\" ''' \\n \\ {x} </pre><script> \x1c raise SystemExit \\",
    'lambda = 0.5 "=1+1 <b>"',
    "month(0) = 1", "run(0) = 2", "scenario = month + run",
    "month' = -lambda * month", "run' = month", "time: days",
])  # fmt: skip
STATE = {"model": AWKWARD, "p.lambda": "0.25", "months": "4", "order": "1"}


def drawn(name, view):
    panel = PANELS[name]
    tasks = panel.tasks(view) if panel.tasks else []
    return panel.draw(view, *(task.function(*task.arguments, unwatched) for task in tasks))


def test_the_script_holds_the_text_as_text_and_no_heading_collides(tmp_path, monkeypatch):
    more = {"tab": "sensitivity", "samples": "256", "vary": "p.lambda", "pin1": "model=basic"}
    script = downloads.whole_view("script", read_view(STATE | more)).text
    (tmp_path / "view.py").write_text(script, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    assert runpy.run_path("view.py")["model"].text == AWKWARD
    head, *rows = rows_of((tmp_path / "hantadash-series.csv").read_text())
    assert head[:4] == ["run", "t", "month (model)", "run (model)"]
    live = np.array([row for row in rows if row[0] == "live"])
    t, month, both = (live[:, at].astype(float) for at in (1, 2, head.index("scenario (model)")))
    assert month == pytest.approx(np.exp(-t / 4), abs=1e-5)
    assert both == pytest.approx(6 - 3 * np.exp(-t / 4), abs=1e-4)
    assert (tmp_path / "hantadash-fan.html").exists()


def test_the_inputs_and_the_take_away_page_carry_the_model():
    rows = downloads.inputs(read_view(STATE))
    assert {("=1+1 <b> lambda", "0.25", ""), ("Line 7", "run' = month", "")} <= {*rows}
    page = standalone_page(
        STATE | {"model": AWKWARD.replace("0.5", "0.5 in [0, 0.6]")},
        "lambda",
        ("series",),
        unwatched,
    )
    assert html.escape(AWKWARD.partition("\n")[0]) in page
    assert "<b> lambda" not in page


@pytest.mark.parametrize("span", ["1 to 1.000000001", "1 to 1.0000000000000004"])
def test_a_narrow_sweep_names_each_run_apart(span):
    view = read_view(STATE | {"sweep": "p.lambda", "sweep_range": span})
    named, *_ = PANELS["sweep"].recipe(view).arguments
    assert len(dict(named)) == len(named) == len(drawn("sweep", view).figure["data"]) > 2


def test_a_range_of_the_models_own_reaches_the_bands():
    more = {"samples": "256", "vary": "p.month", "ranges": "month: -20 to 0", "p.lambda": "0"}
    view = read_view(STATE | more)
    assert drawn("fan", view).reading.endswith("month ends between -19 and -1.")
    assert drawn("indices", view).hints["ranges"] == "month: -20 to 0"


@pytest.mark.parametrize("model", ["basic", "latent"])
def test_a_link_can_ask_about_r0(model):
    assert read_view({"model": model, "output": "R0"})["output"] == "R0"


def test_a_menu_matches_a_column_the_link_keeps_it_and_the_fit_applies():
    text = "day,a: b\n" + "".join(f"{t},{-2 * np.exp(-0.7 * t):.6f}\n" for t in range(8))
    data = unpack(read_upload(text.encode(), {"model": AWKWARD}, unwatched)["data"])
    view = replace(read_view(STATE | {"fitting": "1", "free": "p.lambda,p.month"}), data=data)
    before = drawn("observed", view)
    assert before.reading.startswith("No column is named like")
    (option,) = (
        o for o in before.body[0].children[0].children[1].children if o.children == "month"
    )
    linked, ignored = salvage(
        split_query(query_of(read_view(view.state | {"match": option.value})))
    )
    assert not ignored
    view = replace(linked, data=data)
    applied = getattr(drawn("fit", view).body[2].children, "data-set")
    after = read_view(view.state | json.loads(applied)).scenario
    assert (after["lambda"], after["month"], after.months) == pytest.approx((0.7, -2, 7), rel=1e-4)
    film = PANELS["observed"].film.draw(view, Sweep("lambda", [view.scenario, after]))
    assert len(film["figure"]["data"]) == 2
