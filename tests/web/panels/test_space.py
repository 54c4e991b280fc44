import math

import numpy as np
import pytest

import hantadash as hd
from hantadash.analysis.progress import unwatched
from hantadash.analysis.spatial.habitat import GOOD, RELEASED, TRAPPED, ground_of, painted_habitat
from hantadash.figures.space import unpacked
from hantadash.teaching.lessons import LESSONS
from hantadash.web.panels.space.tab import TAB
from hantadash.web.state.links import read_view, salvage

PANELS = {panel.name: panel for panel in TAB.panels}
SMALL = {"model": "basic", "order": 1, "death": 0.5, "capacity": 50, "cells": "32", "months": 24}


def drawn(view, name, stage=-1):
    task = PANELS[name].tasks(view)[stage]
    return PANELS[name].draw(view, task.function(*task.arguments, unwatched))


def test_strokes_paint_over_the_ready_land_in_order():
    paint = "h3_10_10_30_10*t2_20_0_20_127*c5_20_100*r0_100_5*p9_63_63"
    ground = ground_of(painted_habitat(hd.Scenario(), {"cells": "128", "paint": paint}))
    spots = [
        (10, 15),
        (10, 20),
        (14, 15),
        (50, 20),
        (100, 20),
        (5, 100),
        (5, 101),
        (63, 70),
        (63, 75),
    ]
    kinds = [GOOD, GOOD | TRAPPED, 0, TRAPPED, 0, RELEASED, 0, 0, GOOD]
    assert [ground[spot] & 7 for spot in spots] == kinds
    assert "is no stroke" in salvage([("paint", "h3_10")])[1][0]


def test_the_movie_is_the_run_and_its_outline_follows_a_wet_spell():
    view = read_view(
        SMALL | {"boom_factor": 4, "boom_start": 6, "boom_months": 6, "paint": "t9_0_0"}
    )
    draft, movie = (drawn(view, "land", stage).movie for stage in (0, 1))
    y, x = (np.indices((32, 32)) + 0.5) * 4
    middle, trapped = np.hypot(x - 64, y - 64), np.hypot(x - 0.5, y - 0.5) <= 9
    k = np.where(middle <= 20, 50, 10)
    start = {"susceptible": 8 * k / 50, "infected": 9.0 * (middle <= 4)}
    land = hd.spread(
        view.scenario, {"capacity": k, "harvest": 0.5 * trapped}, 25, 4, start, movie["t"]
    )
    assert unpacked(movie) * (movie["top"] / 255) == pytest.approx(
        land["infected"], abs=movie["top"] / 400
    )
    assert (draft["complete"], draft["t"], movie["complete"]) == (False, movie["t"][:13], True)
    # The critical capacity is 20, and trapped land holds no mice.
    assert [movie["above"][at] for at in (0, 45, 120)] == [0b10, 0b11, 0b10]
    share = (land["infected"][-1] > 0.05 * land["infected"].max()).mean()
    assert (
        f"At month 24, {100 * share:.2g}\u202f% of the land is infected."
        in drawn(view, "share").reading
    )
    assert f"{land['infected'][-1, 16, 16]:.3g}." in drawn(view, "cell").reading


def test_fronts_are_measured_beside_the_formula_only_where_it_applies():
    invasion = SMALL | {
        "land": "empty",
        "cells": "line",
        "capacity": 25,
        "diffusion": 1,
        "months": 120,
    }
    task = PANELS["transect"].tasks(read_view(invasion))[-1]
    seen = task.function(*task.arguments, unwatched)
    assert [front.limit for front in seen.fronts] == pytest.approx([math.sqrt(2), 1])
    # Behind the second front there are 2.5 infected mice in each cell, of which four make a unit.
    behind, front = (seen.line > 1.25).sum(axis=1) / 4, seen.fronts[1]
    places = np.interp(front.t[[0, -1]], seen.t, behind)
    assert front.speed == pytest.approx(np.ptp(places) / np.ptp(front.t), rel=0.015)
    assert [0.9 < front.speed / front.limit < 1 for front in seen.fronts] == [True, True]
    reading = drawn(read_view(invasion | {"order": 0.9, "months": 60}), "transect").reading
    assert reading.startswith("The front of the mice moves") and "tend to" not in reading


@pytest.mark.parametrize("key", ["refuge", "waves"])
def test_no_step_of_a_lesson_on_land_ends_in_a_warning(key):
    for number, step in enumerate(LESSONS[key].steps, 1):
        view = salvage([("lesson", key), ("lesson_step", number), (step.control, step.target)])[0]
        assert not drawn(view, "land").warning, number
