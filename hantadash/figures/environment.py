"""The changing environment, drawn on and above a time series."""

import math
from typing import Any

import numpy as np

from hantadash.analysis.fate import outlook
from hantadash.arrays import Floats
from hantadash.figures import style
from hantadash.figures.style import Figure
from hantadash.models.environment import YEAR, in_force, spans, steady
from hantadash.models.long_run import MICE_GONE
from hantadash.models.thresholds import thresholds
from hantadash.scenario import Scenario

_SPANS = {
    "boom": ("Wet spell", "rgba(58,159,216,0.2)", "top left"),
    "harvest": ("Campaign", "rgba(199,133,0,0.18)", "top right"),
}
# More stripes than this would only grey the plot.
_MOST_SEASONS = 25


def _band(start: float, stop: float, colour: str, **details: Any) -> dict[str, Any]:
    place = {"x0": start, "x1": stop, "yref": "y domain", "y0": 0, "y1": 1}
    return {
        "type": "rect",
        **place,
        "fillcolor": colour,
        "line": {"width": 0},
        "layer": "below",
        **details,
    }


def shading(scenario: Scenario) -> list[dict[str, Any]]:
    """The rich half of each year, the wet spell and the campaign."""
    months, shapes = scenario.months, []
    if scenario.season_amplitude and months <= _MOST_SEASONS * YEAR:
        for peak in np.arange(scenario.season_peak - YEAR, months + YEAR / 4, YEAR).tolist():
            if peak + YEAR / 4 > 0:
                shapes.append(
                    _band(
                        max(0, peak - YEAR / 4),
                        min(months, peak + YEAR / 4),
                        "rgba(128,138,150,0.12)",
                    )
                )
    for row, (name, (start, stop)) in enumerate(spans(scenario).items()):
        title, colour, corner = _SPANS[name]
        title = "Dry spell" if name == "boom" and scenario.boom_factor < 1 else title
        text = " <br>" * row + title  # a line each, since the two spans may overlap
        label = {"text": text, "textposition": corner, "font": {"size": 11, "color": style.INK}}
        if start < min(stop, months):
            shapes.append(_band(start, min(stop, months), colour, label=label))
    return shapes


def critical_capacity(scenario: Scenario) -> float:
    """Where the R0 that applies is 1: with the competitor, if it lives beside the mice."""
    label, found = outlook(scenario).label, thresholds(scenario)
    r0 = (
        found.get("R0_with_aliens", 0)
        if label in ("E4", "E5")
        else found["R0"] * (label not in MICE_GONE)
    )
    return scenario.capacity / r0 if r0 else math.nan


def with_environment(figure: Figure, scenario: Scenario, t: Floats) -> Figure:
    """Shade a time series, and add a strip above it with k(t) against the critical capacity."""
    now, layout = in_force(scenario, t), figure["layout"]
    harvests = np.broadcast_to(now["harvest"], t.shape)
    critical = np.empty_like(t)
    for harvest in np.unique(harvests):
        critical[harvests == harvest] = critical_capacity(steady(scenario).replace(harvest=harvest))
    top = now["capacity"].max()
    top = style.round_up(max(top, min(np.nanmax(critical, initial=0), 2 * top)))
    figure["data"] += [
        style.line(t, now["capacity"], style.INK, "Capacity", width=1.6, yaxis="y3"),
        style.line(
            t, critical, style.AMBER, "Critical capacity", width=1.6, dash="dash", yaxis="y3"
        ),
    ]
    layout["yaxis"]["domain"] = [0, 0.72]
    layout["yaxis3"] = style.axis(
        "k(t)", domain=[0.78, 1], range=[0, top], fixedrange=True, nticks=3
    )
    layout["shapes"] += shading(scenario)
    return figure
