import gzip
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import pytest

import hantadash as hd
from hantadash.analysis.accuracy import kept_rows
from hantadash.figures.space import unpacked
from hantadash.language.built_in import PUBLISHED
from hantadash.web.middleware.static import PLOTLY_ROUTE
from hantadash.web.panels.registry import PANELS
from hantadash.web.state.links import read_view
from tests.helpers.replies import curve, parts_of, values
from tests.helpers.samples import DEGENERATE, random_scenario

LIVE = [name for name, panel in PANELS.items() if panel.live]
ROOT = Path(__file__).parents[3]
NEED_DATA = ("observed", "fit", "residuals", "memory_test")


def state_of(scenario):
    return read_view(vars(scenario)).state


CURVES = ("Susceptible", "Infected", "Competitor", "Susceptible people", "Infected people")


def test_the_first_frame_tells_the_default_outcome(visitor):
    frame = visitor.frame("series")
    assert (
        frame["verdict"]["headline"]
        == "Infection persists: 19 infected mice, 66\u202f% of all mice."
    )
    assert frame["verdict"]["r0"] == "R0 = 2.9 with the competitor"
    drawn = values(curve(frame["panels"]["series"]["content"], "Infected")["y"])
    assert drawn == pytest.approx(hd.simulate(hd.Scenario())["infected"], rel=1e-6)


@pytest.mark.parametrize("model", PUBLISHED)
@pytest.mark.parametrize("panel", [name for name in PANELS if name not in ("guide", *NEED_DATA)])
def test_every_panel_draws_a_valid_figure_for_every_model(visitor, panel, model):
    content = visitor.content(panel, model=model, months="12", samples="256", pin1="model=basic")
    assert not content["warning"], content["reading"]
    if panel in ("flows", "welcome"):
        assert content["diagram"]["nodes"]
    elif panel == "land":
        assert unpacked(content["movie"]).any()
    elif "text" in PANELS[panel].shape or panel == "equations":
        assert content["body"]
    else:
        assert go.Figure(content["figure"]).data


@pytest.mark.parametrize("model", PUBLISHED)
def test_the_data_panels_show_the_data_and_their_fit(visitor, model):
    months = np.arange(25)
    run = hd.simulate(hd.Scenario(model=model, capacity=400, order=1), months)
    counts = np.random.default_rng(0).poisson(run["total"])
    rows = "".join(f"{month},{count}\n" for month, count in zip(months, counts, strict=True))
    data = visitor.observations(f"month,total\n{rows}".encode())
    state = {"model": model, "order": "1", "free": "capacity", "fitting": "1", "memory_test": "1"}
    shown = {name: visitor.content(name, data, **state) for name in NEED_DATA}
    for name in ("observed", "fit"):
        assert values(curve(shown[name], "All mice, observed")["y"]) == pytest.approx(counts)
    assert values(curve(shown["fit"], "All mice, model")["y"])[-1] == pytest.approx(
        run["total"][-1], 0.1
    )
    assert "Capacity" in str(shown["fit"]["body"])
    residuals = values(shown["residuals"]["figure"]["data"][0]["y"])
    assert len(residuals) == len(counts)
    assert 0.5 < residuals.std() < 2
    assert "Order 1" in str(shown["memory_test"]["body"])
    for name in ("observed", "fit", "residuals"):
        go.Figure(shown[name]["figure"])


def check_trace(trace):
    """NaN may lift the pen within a line, or stand for a key's entry, but never be all there is."""
    packed = [trace[axis] for axis in "xyz" if "bdata" in trace.get(axis, ())]
    arrays = [values(array) for array in packed]
    assert not any(np.isinf(array).any() for array in arrays), trace.get("name")
    if trace.get("name") in CURVES:
        assert all(np.isfinite(array).all() for array in arrays), trace["name"]
    elif trace.get("name") != "Prevalence":  # which has no value without mice
        assert all(len(a) < 2 or np.isfinite(a).any() for a in arrays), trace.get("name")


@pytest.mark.parametrize("scenario", [*DEGENERATE, *(random_scenario(n, 0.5) for n in range(25))])
def test_edge_cases_show_no_nan(visitor, scenario):
    state = state_of(scenario)
    shown = [visitor.frame(*LIVE, **state), visitor.frame("phase", phase_3d="1", **state)]
    shown += [visitor.content(name, **state) for name in ("competition_map", "harvest_map")]
    assert all("error" not in reply for reply in shown)
    for part in parts_of(shown):
        if isinstance(part, str):
            assert not re.search(r"\b(nan|inf)\b", part.lower()), part
        elif isinstance(part, dict) and part.get("figure"):
            for trace in part["figure"]["data"]:
                check_trace(trace)
        elif isinstance(part, dict):
            assert None not in (part.get("range") or ())  # JSON has null for NaN
    infected = values(curve(shown[0]["panels"]["series"]["content"], "Infected")["y"])
    assert infected[0] == pytest.approx(scenario.infected)


def test_a_bad_value_is_refused_by_name(visitor):
    error = visitor.frame(order="2")["error"]
    message = "Memory (order) must be a number from 0.1 to 1, not '2'."
    assert error == {"name": "order", "message": message}


def test_a_partly_bad_link_opens_with_what_is_good(visitor):
    reply = visitor.post("open", query="?order=0,7&capacity=lots&colour=red&scheme=rk4&tab=basins")
    assert reply["state"] == {"model": "logistic", "order": "0.7", "tab": "basins"}
    assert [text.split()[0] for text in reply["ignored"]] == ["capacity", "Unknown", "scheme"]


def test_a_diverged_run_is_flagged_in_every_plot_of_it(visitor):
    panels = visitor.frame("series", "phase", scheme="theta-explicit", step="5")["panels"]
    for content in (panel["content"] for panel in panels.values()):
        assert content["warning"]
        assert "diverged at month" in content["reading"]


def test_a_map_is_not_redrawn_when_only_its_marker_moves(visitor):
    def key(**state):
        return visitor.frame("harvest_map", **state)["panels"]["harvest_map"]["key"]

    assert key() == key(harvest="0.2", order="0.5", infected="1") != key(birth="1.1")


def test_thinning_keeps_every_peak():
    states = np.random.default_rng(0).random((100_003, 3))
    states[[12_345, 100_001], [0, 2]] = 5, -5
    kept = kept_rows(states)
    assert {0, 12_345, 100_001, 100_002} <= set(kept)
    assert len(kept) < 2000


def test_no_request_compiles_anything(fresh_cache):
    # In this process the other tests have loaded every kernel already.
    done = subprocess.run(
        [sys.executable, "-m", "tests.web.first_requests"],
        cwd=ROOT,
        env=os.environ | fresh_cache(),
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, done.stdout) == (0, "Compiled or loaded late: []\n"), done.stderr


def test_static_files_are_compressed_and_cacheable(visitor):
    accepts = {"Accept-Encoding": "gzip"}
    script = visitor.http.get(f"/{PLOTLY_ROUTE}", headers=accepts)
    assert gzip.decompress(script.data) == visitor.http.get(f"/{PLOTLY_ROUTE}").data
    assert "immutable" in script.headers["Cache-Control"]
    module = visitor.http.get("/assets/js/dom.js", headers=accepts)
    again = visitor.http.get(
        "/assets/js/dom.js", headers=accepts | {"If-None-Match": module.headers["ETag"]}
    )
    assert (module.headers["Content-Encoding"], again.status_code) == ("gzip", 304)


def test_a_forced_run_claims_no_rest_point(visitor):
    frame = visitor.frame("series", "harvest_map", boom_factor="3", season_amplitude="0.3")
    assert "without seasons, after the wet spell" in frame["panels"]["harvest_map"]["caveat"]
    series = frame["panels"]["series"]["content"]
    go.Figure(series["figure"])
    assert values(curve(series, "Capacity")["y"]).max() == pytest.approx(390)
    assert values(curve(series, "Critical capacity")["y"]) == pytest.approx(34)


@pytest.mark.parametrize(
    "state",
    [
        {"scheme": "theta-explicit", "step": "0.7"},
        {"pin1": "model=basic&scheme=theta-explicit&step=0.7"},
        {"pin1": "model=basic&scheme=pece&step=5"},
    ],
)
def test_an_inaccurate_run_or_pin_is_flagged_wherever_it_is_drawn(visitor, state):
    panels = visitor.frame("series", "phase", "basin_run", model="basic", **state)["panels"]
    assert [panel["content"]["warning"] for panel in panels.values()] == [True] * 3


def test_no_control_means_none_whatever_the_sliders_say(visitor):
    readings = {
        visitor.content("schedules", months="5", harvest=h)["reading"] for h in ("0", "0.5")
    }
    assert len(readings) == 1


def test_a_lesson_says_when_its_numbers_no_longer_match_the_plots(visitor):
    state = visitor.post("open", query="lesson=memory&explained=1&order=0.7")["state"]
    assert "have moved" not in str(visitor.frame("guide", **state)["panels"])
    assert "have moved" in str(visitor.frame("guide", **state, harvest="0.5")["panels"])


def test_observations_sit_on_their_dates_and_inside_the_axis(visitor):
    data = visitor.upload("upload", b"month,total\n2019-01,3\n2019-02,4\n2019-03,5\n")["data"]
    content = visitor.post("frame", data=data, panels={"observed": None})["panels"]["observed"][
        "content"
    ]
    drawn, (low, high) = (
        values(curve(content, "All mice, observed")["x"]),
        content["figure"]["layout"]["xaxis"]["range"],
    )
    assert drawn.astype("datetime64[ms]").astype("datetime64[D]").astype(str).tolist() == [
        "2019-01-01",
        "2019-02-01",
        "2019-03-01",
    ]
    assert low < drawn[0] < drawn[-1] < high
