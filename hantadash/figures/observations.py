"""Observations over the model, and a fit's residuals."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hantadash.analysis.sweeps import Sweep
from hantadash.arrays import Floats
from hantadash.figures import style
from hantadash.figures.reels import Reel, each
from hantadash.figures.series import SHORT_NAMES, visible_extent
from hantadash.figures.style import Figure, Trace
from hantadash.observations.data import Observations
from hantadash.solvers.run import Run


def _when(data: Observations, t: Floats) -> Floats:
    """Months, or the milliseconds since 1970 that a date axis takes."""
    if data.start is None:
        return t
    months = t + (data.start.day - 1) / 31  # the inverse of `months_between`
    whole = np.floor(months)
    first = np.datetime64(data.start, "M") + whole.astype(int)
    begin, end = (month.astype("datetime64[D]").astype(float) for month in (first, first + 1))
    return np.asarray((begin + (months - whole) * (end - begin)) * 86_400_000)


def _time_axis(data: Observations) -> dict[str, Any]:
    span = max(data.t[-1], 1)
    ends = _when(data, np.array([-0.03, 1.03]) * span).tolist()
    if data.start is None:
        return style.axis("Months since the first observation", range=ends)
    monthly = {"dtick": "M1", "tickformat": "%b %Y"} if span < 6 else {}
    return style.axis("Date", type="date", range=ends, hoverformat="%b %Y", **monthly)


def _points(data: Observations, values: Floats, name: str, title: str) -> Trace:
    colour, symbol = style.POPULATION_STYLES[name]
    return style.dots(_when(data, data.t), values, colour, title, symbol, size=5, opacity=0.75)


def _observed_title(data: Observations, name: str) -> str:
    if data.of_people:
        return "Human cases" if name == "infected" or len(data.observed()) == 1 else "People"
    partly = name in ("susceptible", "infected") and np.isfinite(data.tested_in_part()).any()
    return f"{SHORT_NAMES[name]}, {'among those tested' if partly else 'observed'}"


def over_the_model(data: Observations, run: Run) -> Figure:
    names = [
        name for name in data.observed() if name != "susceptible" or "total" not in data.observed()
    ]
    traces = [_points(data, data[name], name, _observed_title(data, name)) for name in names]
    modelled = [name for name in names if name in (*run.names, "total") and not data.of_people]
    for name in modelled:
        colour = style.POPULATION_STYLES[name][0]
        traces.append(
            style.line(
                _when(data, run.t),
                run[name],
                colour,
                f"{SHORT_NAMES[name]}, model",
                dtype="f8",
                uid=name,
            )
        )
    low, high = visible_extent([run], [np.zeros(1), *(run[name] for name in modelled)])
    top = max(high, *(np.nanmax(data[name]) for name in names))
    title = "People" if data.of_people else "Animals"
    title += "" if (data.effort == 1).all() else " for each unit of effort"
    return style.figure(
        traces,
        view=repr(data),
        xaxis=_time_axis(data),
        yaxis=style.axis(title, range=style.padded_range(low, top)),
    )


def residual_plot(data: Observations, residuals: Mapping[str, Floats]) -> Figure:
    traces = [_points(data, values, name, SHORT_NAMES[name]) for name, values in residuals.items()]
    y = style.axis("Deviance residual", zeroline=True, zerolinecolor=style.INK)
    return style.figure(traces, view=repr(data), xaxis=_time_axis(data), yaxis=y)


def over_the_model_film(data: Observations, sweep: Sweep) -> Figure:
    figure, curves = over_the_model(data, sweep.runs[0]), sweep.curves
    tops = np.zeros(len(sweep))
    for trace in figure["data"]:
        if name := trace.get("uid"):
            trace |= {"x": style.packed(_when(data, curves.t[0]), "f8"), "y": Reel(curves[name])}
            tops = np.fmax(tops, np.nanmax(curves[name], axis=1, initial=0))
    highest = max(np.nanmax(data[name]) for name in data.observed())
    figure["layout"]["yaxis"]["range"] = each(
        [style.padded_range(0, max(top, highest)) for top in tops]
    )
    return figure
