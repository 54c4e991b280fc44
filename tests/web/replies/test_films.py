"""A film shows, at each stop, what the settled page would."""

import numpy as np
import pytest

import hantadash as hd
from hantadash.analysis.accuracy import VISIBLE
from hantadash.figures.shared.film_encoding import EachArray, each, pack
from hantadash.figures.shared.style import outcome_colour
from hantadash.language.built_in import PUBLISHED
from hantadash.scenario import NUMBERS, names_in
from hantadash.web.jobs import scheduler
from hantadash.web.replies.films import PART_STOPS, slider_stops
from hantadash.web.state.links import read_view
from tests.helpers import long_runs
from tests.helpers.calling import FilmPart
from tests.helpers.claims import on_the_stops
from tests.helpers.replies import curve

OVERVIEW = ("series", "phase", "competition_map", "harvest_map")


def test_packing_keeps_values_gaps_integers_and_text():
    rng = np.random.default_rng(0)
    lines, cells = (
        rng.normal(size=(5, 40)) * 10.0 ** rng.integers(-9, 9, (5, 1)),
        rng.integers(9, size=(5, 3, 4)),
    )
    lines[2, 7] = np.nan
    value = [
        EachArray(lines),
        EachArray(cells),
        EachArray(abs(lines), log=True),
        each("abcde"),
        each([1] * 5),
    ]
    part = FilmPart(pack({"a": {"stops": [*range(5)], "value": value}}, str))
    for stop in range(5):
        line, grid, logged, letter, same = part.at("a", stop)
        assert line == pytest.approx(
            lines[stop], abs=np.nanmax(abs(lines[stop])) / 7900, nan_ok=True
        )
        assert logged == pytest.approx(abs(lines[stop]), rel=0.005, nan_ok=True)
        assert (grid.tolist(), letter, same) == (cells[stop].tolist(), "abcde"[stop], 1)


def pixels_off(drawn, t, true, top):
    """How far the true curve lies from the line, on a plot of 600 by 300 pixels."""
    near = [np.interp(t + shift * t[-1] / 600, drawn["x"], drawn["y"]) for shift in (-0.5, 0, 0.5)]
    return 300 * np.maximum(np.min(near, axis=0) - true, true - np.max(near, axis=0)).max() / top


@pytest.mark.parametrize("seed", range(40))
def test_each_stop_is_a_real_solve_to_a_pixel_with_the_settled_verdict(visitor, seed):
    rng, scenario = np.random.default_rng(seed), on_the_stops(seed)
    scenario = scenario.replace(months=min(scenario.months, 150), step=max(scenario.step, 0.05))
    sliders = names_in("main", "start", "environment", model=scenario.model)
    name = str(rng.choice([*sliders, *names_in("main", model=scenario.model), "months"]))
    index = int(rng.integers((len(slider_stops(hd.Scenario(), name)) - 1) // PART_STOPS + 1))
    stride, part = visitor.film(name, index, *OVERVIEW, **read_view(vars(scenario)).state)
    assert stride
    for stop in rng.choice(part.stops("verdict"), 3).tolist():
        there = scenario.replace(**{name: slider_stops(hd.Scenario(), name)[stop]})
        settled = visitor.frame("series", **read_view(vars(there)).state)
        shown, content = part.at("series", stop), settled["panels"]["series"]["content"]
        assert part.at("verdict", stop) == settled["verdict"]
        assert shown["warning"] == content["warning"]
        t = np.linspace(0, there.months, 601)
        if (run := hd.simulate(there, t)).status == "ok":
            for state, title in (("susceptible", "Susceptible"), ("infected", "Infected")):
                assert pixels_off(curve(shown, title), t, run[state], run.states.max() or 1) < 1


def test_a_film_agrees_with_an_independent_run(visitor):
    _, part = visitor.film("order", 50 // PART_STOPS, "series", "phase", months="20")
    s, t = hd.Scenario(order=0.6, months=20), np.linspace(0, 20, 20_001)
    true = long_runs.run(s, t, even=True)
    drawn = curve(part.at("series", 50), "Infected")
    assert pixels_off(drawn, t, true["infected"], true["aliens"].max()) < 1
    path = next(trace for trace in part.at("phase", 50)["figure"]["data"] if not trace.get("name"))
    assert (path["x"][-1], path["y"][-1]) == pytest.approx(
        (true["total"][-1], true["aliens"][-1]), rel=VISIBLE
    )


def test_a_stop_that_diverges_or_is_inaccurate_says_so(visitor):
    state = {"scheme": "theta-explicit", "months": "100"}
    for step, words in ((0.001, ""), (0.1, "large enough to see"), (10, "diverged")):
        stop = slider_stops(hd.Scenario(), "step").index(step)
        _, part = visitor.film("step", stop // PART_STOPS, "series", "phase", **state)
        for panel in ("series", "phase"):
            shown = part.at(panel, stop)
            assert (shown["warning"], words in shown["reading"]) == (bool(words), True)


def colours_of(labels):
    return [[outcome_colour(label, PUBLISHED["logistic"]) for label in row] for row in labels]


def test_maps_follow_or_only_move_their_marker(visitor):
    _, part = visitor.film("capacity", 0, *OVERVIEW)
    assert part.at("harvest_map.marks", 19)["marker"] == {"x": 0, "y": 20}
    assert "harvest_map" not in part.scenes
    for stop in part.stops("competition_map")[::5]:
        (fill,) = part.at("competition_map", stop)["figure"]["data"]
        x, y = (
            fill[f"{a}0"] + fill[f"d{a}"] * np.arange(n)
            for a, n in zip("xy", fill["z"].shape[::-1], strict=True)
        )
        true = hd.stability_map(
            hd.Scenario(capacity=stop + 1), ("alien_on_mice", x), ("mice_on_alien", y)
        )
        colours = np.array([colour for _, colour in fill["colorscale"][::2]])[fill["z"].astype(int)]
        assert (colours == colours_of(true.labels)).all()


def test_the_bifurcation_diagram_and_the_basins_follow(visitor):
    _, part = visitor.film("capacity", 1, "bifurcation")
    stop = part.stops("bifurcation")[3]
    points = hd.bifurcations(hd.Scenario(capacity=stop + 1), "harvest", 0, 1).points
    stars = curve(part.at("bifurcation", stop), "Bifurcation")["x"]
    assert stars == pytest.approx([point.value for point in points], abs=1 / 300)
    _, part = visitor.film("order", 1, "basins", alien_on_mice="1.3", mice_on_alien="1.3")
    stop = part.stops("basins")[0]
    (fill,) = part.at("basins", stop)["figure"]["data"]
    s, grid = (
        hd.Scenario(
            order=slider_stops(hd.Scenario(), "order")[stop], alien_on_mice=1.3, mice_on_alien=1.3
        ),
        np.linspace(0, 20, 50),
    )
    true = hd.basins(s, ("susceptible", grid), ("infected", grid)).labels
    colours = np.array([colour for _, colour in fill["colorscale"][::2]])[fill["z"].astype(int)]
    assert (colours == colours_of(true)).all()


def test_a_costly_scenario_gets_a_coarser_film_or_none(visitor):
    stride, part = visitor.film("capacity", 0, "series", scheme="pece", step="0.001")
    assert stride > 1
    assert part.stops("series") == list(range(0, PART_STOPS, stride))
    assert visitor.film("capacity", 0, "series", scheme="pece", step="0.0001") == (0, None)


def test_stops_that_are_refused_are_left_out(visitor):
    _, part = visitor.film("order", 90 // PART_STOPS, "series", scheme="rk4", order="1", step="0.1")
    assert [slider_stops(hd.Scenario(), "order")[stop] for stop in part.stops("verdict")] == [1]


def test_a_class_shares_a_film_wherever_its_sliders_stand(visitor, monkeypatch):
    jobs, keys = visitor.http.application.extensions["jobs"], []
    poll = jobs.poll
    monkeypatch.setattr(
        jobs, "poll", lambda task, **more: keys.append(task.key) or poll(task, **more)
    )
    visitor.film("capacity", 0, "series", capacity="30", lesson="threshold")
    visitor.film("capacity", 0, "series", capacity="77", present="1")
    visitor.film("capacity", 0, "series", birth="1.1")
    assert keys[0] == keys[1] != keys[2]


def test_a_crowded_worker_makes_only_the_parts_that_cannot_wait(visitor, monkeypatch):
    jobs, demand = visitor.http.application.extensions["jobs"], scheduler._Demand()
    monkeypatch.setattr(jobs, "_demand", demand)

    def parts(number, urgent):
        asked = {"slider": "harvest", "parts": [number], "state": {"birth": "1.23"}}
        reply = visitor.post("film", **asked, urgent=urgent)
        return list(reply["parts"]), reply.get("crowded", False)

    assert parts(1, urgent=False) == (["1"], False)
    assert demand.share() > 0
    demand.add(100)
    assert parts(2, urgent=False) == ([], True)
    assert [parts(2, urgent=True), parts(1, urgent=False)] == [(["2"], False), (["1"], False)]


@pytest.mark.parametrize("name", NUMBERS)
def test_every_slider_has_a_film(visitor, name):
    state = {"model": "spillover", "months": "12", "season_amplitude": "0", "boom_factor": "2"}
    last = (len(slider_stops(hd.Scenario(), name)) - 1) // PART_STOPS
    _, part = visitor.film(name, last, *OVERVIEW, **state)
    assert part.stops("series")[-1] == len(slider_stops(hd.Scenario(), name)) - 1
