import base64
import io

import numpy as np
import pytest
from PIL import Image

import hantadash as hd
from hantadash.web.exports.movie_frames import LEFT, SIDE, TOP
from tests.helpers.serving import wait_until

MICE = {"model": "basic", "order": 0.8, "capacity": 60, "susceptible": 10, "infected": 5}
STATE = {name: str(value) for name, value in MICE.items()} | {
    "months": "24", "tab": "space", "cells": "32", "diffusion": "40", "poor": "0.25",
    "radius": "30", "paint": "r8_20_30",
}  # fmt: skip
BARE, VERMILION = np.array([246, 244, 238]), np.array([213, 94, 0])


def reply(visitor, kind, state=STATE, **more):
    def finished():
        answer = visitor.post("export", kind=kind, state=state, **more)
        return "waiting" not in answer and answer

    return wait_until(finished, 90)


def opened(*arguments, **more):
    return Image.open(io.BytesIO(base64.b64decode(reply(*arguments, **more)["file"])))


def shares(picture, zoom=1):
    """How far each cell's colour is along the scale. Its median passes over the marks."""
    land = np.asarray(picture.convert("RGB"))[TOP * zoom :, LEFT * zoom :]
    side = SIDE * zoom
    blue = land[:side, :side, 2].reshape(32, side // 32, 32, side // 32)
    return (np.median(blue, axis=(1, 3)) - BARE[2]) / (VERMILION - BARE)[2]


def test_the_gif_and_the_still_show_what_spread_computes(visitor):
    y, x = (np.indices((32, 32)) + 0.5) * 4
    richness = np.where(np.hypot(x - 64, y - 64) <= 30, 1, 0.25)
    released = (np.hypot(x - 64, y - 64) <= 4) | (np.hypot(x - 20.5, y - 30.5) <= 8)
    start = {"susceptible": 10 * richness, "infected": 5.0 * released}
    land = {"capacity": 60 * richness}, 40, 4, start, np.linspace(0, 24, 121)
    truth = hd.spread(hd.Scenario(**MICE, months=24), *land)["infected"]
    top = visitor.content("land", **STATE)["movie"]["top"]
    gif = opened(visitor, "gif")
    assert (gif.n_frames, gif.info["loop"]) == (121, 0)
    for frame in range(0, 121, 4):
        gif.seek(frame)
        assert abs(shares(gif) - truth[frame] / top).max() < 0.008
    assert abs(shares(opened(visitor, "png", frame=30), 3) - truth[30] / top).max() < 0.008


def test_a_warning_stays_with_the_picture(visitor):
    def is_warned(state):
        colours = opened(visitor, "png", state, frame=0).convert("RGB").getcolors()
        return any(colour == (156, 52, 0) for _, colour in colours)

    assert is_warned(STATE | {"diffusion": "1", "order": "1"})
    assert not is_warned(STATE | {"cells": "line"})


@pytest.mark.parametrize("frame", [-1, 121, "last"])
def test_a_frame_that_the_run_lacks_is_refused(visitor, frame):
    assert "frame must be" in reply(visitor, "png", frame=frame)["error"]["message"]
