"""Observations over the model, and a fit's residuals."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np

from hantadash.arrays import Floats
from hantadash.figures import style
from hantadash.figures.series import SHORT_NAMES, visible_extent
from hantadash.figures.style import Figure, Trace
from hantadash.observations.data import DAYS_A_MONTH, Observations
from hantadash.solvers.run import Run


def _when(data: Observations, t: Floats) -> Floats:
    """Months, or the milliseconds since 1970 that a date axis takes."""
    if data.start is None:
        return t
    return ((data.start - date(1970, 1, 1)).days + DAYS_A_MONTH * t) * 86_400_000


def _time_axis(data: Observations) -> dict[str, Any]:
    span = max(data.t[-1], 1)
    ends = _when(data, np.array([-0.02, 1.02]) * span).tolist()
    if data.start is None:
        return style.axis("Months since the first observation", range=ends)
    return style.axis("Date", type="date", range=ends, hoverformat="%b %Y")


def _points(data: Observations, values: Floats, name: str, title: str) -> Trace:
    colour, symbol = style.POPULATION_STYLES[name]
    # Dates are placed a day late, so that a month of uneven length never shows as the one before.
    when = _when(data, data.t + (0.07 if data.start else 0))
    return style.dots(when, values, colour, title, symbol, size=5, opacity=0.75)


def over_the_model(data: Observations, run: Run) -> Figure:
    names = [
        name for name in data.observed() if name != "susceptible" or "total" not in data.observed()
    ]
    traces = [_points(data, data[name], name, f"{SHORT_NAMES[name]}, observed") for name in names]
    modelled = [name for name in names if name in (*run.names, "total")]
    for name in modelled:
        colour = style.POPULATION_STYLES[name][0]
        traces.append(
            style.line(
                _when(data, run.t), run[name], colour, f"{SHORT_NAMES[name]}, model", dtype="f8"
            )
        )
    low, high = visible_extent([run], [np.zeros(1), *(run[name] for name in modelled)])
    top = max(high, *(np.nanmax(data[name]) for name in names))
    title = "Animals" if (data.effort == 1).all() else "Animals for each unit of effort"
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
