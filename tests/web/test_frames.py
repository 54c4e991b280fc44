import base64
import gzip

import numpy as np
import plotly.graph_objects as go
import pytest

import hantadash as hd
from hantadash.figures.thinning import kept_rows
from hantadash.models.catalogue import MODELS
from hantadash.scenario import SCHEMES
from hantadash.solvers import adams, adaptive, grunwald, history, runge_kutta
from hantadash.web.links import read_view
from hantadash.web.registry import PANELS
from hantadash.web.static import PLOTLY_ROUTE
from tests.models.test_equilibria import DEGENERATE
from tests.samples import random_scenario

LIVE = [name for name, panel in PANELS.items() if panel.live]


def state_of(scenario):
    return read_view(vars(scenario)).state


def values(packed):
    return np.frombuffer(base64.b64decode(packed["bdata"]), packed["dtype"])


def curve(content, name):
    return next(trace for trace in content["figure"]["data"] if trace.get("name") == name)


def test_the_first_frame_tells_the_default_outcome(visitor):
    frame = visitor.frame("series")
    assert (
        frame["verdict"]["headline"]
        == "Infection persists: 19 infected mice, 66\u202f% of all mice."
    )
    assert frame["verdict"]["r0"] == "R0 = 2.9 with the competitor"
    drawn = values(curve(frame["panels"]["series"]["content"], "Infected")["y"])
    assert drawn == pytest.approx(hd.simulate(hd.Scenario())["infected"], rel=1e-6)


@pytest.mark.parametrize(
    ("state", "words"),
    [
        (
            {"alien_on_mice": 1.3, "mice_on_alien": 1.3, "infected": 5},
            "(E2) from this start; other starts",
        ),
        ({"infected": 0}, "only because a group is missing"),
        ({"model": "basic", "death": 0.5, "capacity": 20}, "exactly on a threshold"),
        ({"alien_on_mice": 0.8, "mice_on_alien": 1.25}, "any mix of them can last"),
        ({"model": "basic", "capacity": 25.1}, "R0 = 1.004"),
    ],
)
def test_the_verdict_is_true_at_the_edges(visitor, state, words):
    assert words in " ".join(visitor.frame(**state)["verdict"].values())


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("panel", [name for name in PANELS if name != "guide"])
def test_every_panel_draws_a_valid_figure_for_every_model(visitor, panel, model):
    content = visitor.content(panel, model=model, months="12", samples="256", pin1="model=basic")
    assert not content["warning"], content["reading"]
    assert content["figure"] or content["body"] or content["reading"]
    if content["figure"]:
        go.Figure(content["figure"])


@pytest.mark.parametrize("scenario", [*DEGENERATE, *(random_scenario(n, 0.5) for n in range(25))])
def test_edge_cases_show_no_nan(visitor, scenario):
    state = state_of(scenario)
    shown = [visitor.frame(*LIVE, **state), visitor.frame("phase", phase_3d="1", **state)]
    shown += [visitor.content(name, **state) for name in ("competition_map", "harvest_map")]
    assert all("error" not in reply for reply in shown)
    assert not {"nan", "inf"} & set(str(shown).lower().replace("'", " ").replace(",", " ").split())


@pytest.mark.parametrize("solid", ["0", "1"])
def test_a_drag_leaves_out_the_arrows_along_the_path(visitor, solid):
    def unnamed_lines(draft):
        state = {"phase_3d": solid, "flow": "0"}
        reply = visitor.post("frame", state=state, panels={"phase": None}, draft=draft)
        traces = reply["panels"]["phase"]["content"]["figure"]["data"]
        return sum(not trace.get("name") for trace in traces)

    assert (unnamed_lines(draft=False), unnamed_lines(draft=True)) == (1, 0)


def test_a_bad_value_is_refused_by_name(visitor):
    error = visitor.frame(order="2")["error"]
    assert error == {"name": "order", "message": "order must be a number from 0.1 to 1, not '2'."}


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


def test_no_request_compiles_anything(visitor):
    kernels = (
        adaptive.run_adaptive,
        adams.run_adams,
        grunwald.run_grunwald,
        runge_kutta.run_runge_kutta,
        history._lanczos,
    )
    for model in MODELS:
        for scheme in SCHEMES:
            for order in ("1", "0.5"):
                visitor.frame(*LIVE, model=model, scheme=scheme, order=order, months="1")
    visitor.content("basins", basin_colour="time", months="1")
    assert [len(kernel.signatures) for kernel in kernels] == [1] * 5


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
    assert frame["verdict"]["headline"].startswith("With seasons, infected mice range from")
    assert "unforced" in frame["panels"]["harvest_map"]["caveat"]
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
    data = visitor.upload("read", b"month,total\n2019-01,3\n2019-02,4\n2019-03,5\n")["data"]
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
