"""A run in space: its movie, a line through it over time, and its totals."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.spatial.habitat import GOOD, SIDE, TRAPPED, Ground
from hantadash.analysis.spatial.measures import Front
from hantadash.arrays import Floats
from hantadash.figures.series.environment import shading
from hantadash.figures.series.populations import months_axis, population_line, title
from hantadash.figures.shared import style
from hantadash.figures.shared.style import Figure
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import Run, quantities
from hantadash.words.names import time_unit
from hantadash.words.space import front_name

Movie = dict[str, Any]
_BRIGHTEST = 255
_MOST_COLUMNS = 128


def _deflated(values: NDArray[np.uint8]) -> str:
    return base64.b64encode(zlib.compress(values.tobytes(), 6)).decode()


def movie_of(scenario: Scenario, name: str, t: Floats, values: Floats, ground: Ground) -> Movie:
    """For assets/js/space/. Each frame is stored as its difference from the last, modulo 256."""
    top = style.round_up(values.max(initial=0) / 1.04)
    levels = np.rint(values.clip(0) * (_BRIGHTEST / top)).astype(np.uint8)
    return {
        "shape": ground.shape,
        "side": SIDE,
        "t": t.tolist(),
        "horizon": scenario.months,
        "unit": time_unit(scenario),
        "label": quantities(scenario)[name],
        "top": top,
        "colour": style.population_style(scenario, name)[0],
        "frames": _deflated(np.diff(levels, axis=0, prepend=np.uint8(0))),
        "ground": _deflated(ground & np.uint8(GOOD | TRAPPED)),
    }


def unpacked(movie: Mapping[str, Any]) -> NDArray[np.uint8]:
    """[frame, row, column], where 255 is the movie's `top`."""
    steps = np.frombuffer(zlib.decompress(base64.b64decode(movie["frames"])), np.uint8)
    return steps.reshape(-1, *movie["shape"]).cumsum(axis=0, dtype=np.uint8)


def line_figure(
    scenario: Scenario, name: str, t: Floats, line: Floats, fronts: Sequence[Front]
) -> Figure:
    """`line[time, x]`, with time running up."""
    every, unit = max(1, line.shape[1] // _MOST_COLUMNS), time_unit(scenario)
    shown, label = line.reshape(len(t), -1, every).mean(axis=2), title(scenario, name)
    width = SIDE / shown.shape[1]
    picture = {
        "type": "heatmap", "z": style.packed(shown), "x0": width / 2, "dx": width, "y0": 0,
        "dy": np.append(t, scenario.months)[1], "zsmooth": "fast",
        "zmin": min(shown.min(), 0), "zmax": style.round_up(shown.max() / 1.04),
        "colorscale": [[0, style.PAPER], [1, style.population_style(scenario, name)[0]]],
        "colorbar": {"title": {"text": label, "side": "right"}, "thickness": 12, "outlinewidth": 0},
        "hovertemplate": f"%{{z:.3g}} at %{{x:.4g}}, {unit} %{{y:.3g}}<extra></extra>",
    }  # fmt: skip
    measured = [
        style.line(
            front.x,
            front.t,
            style.INK,
            f"Front of {front_name(scenario, front)}",
            dash=dash,
            width=1.6,
        )
        for front, dash in zip(fronts, ("dash", "dot"), strict=False)
    ]
    return style.figure(
        [picture, *measured],
        annotations=[],
        view=str(scenario.months),
        xaxis=style.axis("Distance from the left edge", range=[0, SIDE], showgrid=False),
        yaxis=months_axis(scenario.months, unit) | {"showgrid": False},
    )


def series_figure(
    scenario: Scenario, t: Floats, states: Floats, y: str, mixed: Run | None = None
) -> Figure:
    traces = []
    for name, values in zip(model_of(scenario).states, states.T, strict=True):
        traces.append(population_line(scenario, t, values, name))
        if mixed:
            colour = style.population_style(scenario, name)[0]
            traces.append(
                style.line(
                    mixed.t, mixed[name], colour, dash="dash", width=1.3, legendgroup="mixed"
                )
            )
    traces += [style.key_entry("Well mixed", "dash", "mixed")] if mixed else []
    return style.figure(
        traces,
        view=str(scenario.months),
        shapes=shading(scenario),
        xaxis=months_axis(scenario.months, time_unit(scenario)),
        yaxis=style.axis(y, rangemode="tozero"),
    )


def share_figure(scenario: Scenario, t: Floats, share: Floats, suitable: Floats) -> Figure:
    traces = [style.line(t, 100 * share, style.VERMILION, "Infected")]
    if len(suitable):
        traces.append(
            style.line(t, 100 * suitable, style.INK, "Could keep the virus", dash="dash", width=1.4)
        )
    return style.figure(
        traces,
        view=str(scenario.months),
        shapes=shading(scenario),
        xaxis=months_axis(scenario.months, time_unit(scenario)),
        yaxis=style.axis("Share of the land, %", range=[-3, 103], tickmode="linear", dtick=25),
    )
