"""The changing environment, drawn on and above a time series."""

from typing import Any

import numpy as np

from hantadash.analysis.long_run.quoted_r0 import critical_capacity
from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.arrays import Floats
from hantadash.environment import YEAR, has_seasons, in_force, jumps, spans, steady
from hantadash.figures.series.populations import add_strip, stop_mark
from hantadash.figures.shared import style
from hantadash.figures.shared.film_encoding import EachArray, each
from hantadash.figures.shared.style import Figure, Numbers
from hantadash.scenario import Scenario, derived, model_of
from hantadash.solvers.run import Run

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
    if has_seasons(scenario) and months <= _MOST_SEASONS * YEAR:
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


def _capacities(scenario: Scenario, t: Floats) -> tuple[Floats, Floats, float]:
    """The capacity and its critical value over time, and a top for their axis."""
    now = in_force(scenario, t)
    capacity, harvests = (
        np.broadcast_to(now.get(n, 0.0), t.shape) for n in ("capacity", "harvest")
    )
    critical = np.empty_like(t)
    for harvest in np.unique(harvests):
        critical[harvests == harvest] = critical_capacity(
            derived(steady(scenario), harvest=float(harvest))
        )
    top = capacity.max(initial=0)
    return (
        capacity,
        critical,
        style.round_up(max(top, min(np.nanmax(critical, initial=0), 2 * top))),
    )


def _add_strip(figure: Figure, t: Numbers, capacity: Numbers, critical: Numbers, span: Any) -> None:
    pen: dict[str, Any] = {"width": 1.6, "yaxis": "y3", **style.NAMED}
    figure["data"].append(style.line(t, capacity, style.INK, "Capacity", **pen))
    if np.isfinite(critical.values if isinstance(critical, EachArray) else critical).any():
        figure["data"].append(
            style.line(t, critical, style.AMBER, "Critical capacity", dash="dash", **pen)
        )
    layout = figure["layout"]
    add_strip(layout, "yaxis3", style.axis("k(t)", range=span, nticks=3))
    layout["meta"] = style.sketched("yaxis", "yaxis3")


def _has_strip(scenario: Scenario) -> bool:
    return "capacity" in model_of(scenario).parameters


def with_environment(figure: Figure, run: Run) -> Figure:
    """Shade a time series, and add a strip above it with k(t) against the critical capacity."""
    if _has_strip(run.scenario):
        capacity, critical, top = _capacities(run.scenario, run.t)
        _add_strip(figure, run.t, capacity, critical, [0, top])
    figure["layout"]["shapes"] += shading(run.scenario)
    return figure


def with_environment_film(figure: Figure, sweep: Sweep) -> Figure:
    figure["layout"]["shapes"] = each(
        [stop_mark(run) + shading(run.scenario) for run in sweep.runs]
    )
    if not _has_strip(sweep.scenarios[0]):
        return figure
    # Each stop has its own jumps, each with a time on either side.
    ends = [[end * side for end in jumps(s) for side in (1 - 1e-9, 1)] for s in sweep.scenarios]
    most = max(map(len, ends))
    times = [
        np.sort(np.append(t, (own + [0] * most)[:most]))
        for t, own in zip(sweep.curves.t, ends, strict=True)
    ]
    capacity, critical, tops = zip(*map(_capacities, sweep.scenarios, times), strict=True)
    reach = each([[0, top] for top in tops])
    _add_strip(
        figure,
        EachArray(np.array(times)),
        EachArray(np.array(capacity)),
        EachArray(np.array(critical)),
        reach,
    )
    return figure
