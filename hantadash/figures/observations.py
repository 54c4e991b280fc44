"""Observations over the model, and a fit's residuals."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hantadash.analysis.fitting.matching import Matching
from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.analysis.outputs import output_of, outputs_of, summed_states
from hantadash.arrays import Floats
from hantadash.figures.series.populations import short_title, visible_extent
from hantadash.figures.shared import style
from hantadash.figures.shared.film_encoding import EachArray, each
from hantadash.figures.shared.style import Figure, Trace
from hantadash.observations.data import COUNTS, Observations
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import Run
from hantadash.words.names import time_unit


def column_title(column: str, scenario: Scenario) -> str:
    titles = (f"All {model_of(scenario).word}", "Susceptible", "Infected", "Competitors")
    return dict(zip(COUNTS, titles, strict=True)).get(column, column)


def _when(matched: Matching, t: Floats) -> Floats:
    """From the model's times: those, or the milliseconds since 1970 that a date axis takes."""
    data = matched.data
    if data.start is None:
        return t
    months = t / matched.stretch + (data.start.day - 1) / 31  # the inverse of `months_between`
    whole = np.floor(months)
    first = np.datetime64(data.start, "M") + whole.astype(int)
    begin, end = (month.astype("datetime64[D]").astype(float) for month in (first, first + 1))
    return np.asarray((begin + (months - whole) * (end - begin)) * 86_400_000)


def _time_axis(matched: Matching, scenario: Scenario) -> dict[str, Any]:
    ends = _when(matched, np.array([-0.03, 1.03]) * matched.horizon).tolist()
    if matched.data.start is None:
        units = style.plain(f"{time_unit(scenario).capitalize()}s")
        return style.axis(f"{units} since the first observation", range=ends)
    brief = 1 <= matched.horizon / matched.stretch < 6
    monthly = {"dtick": "M1", "tickformat": "%b %Y"} if brief else {}
    return style.axis("Date", type="date", range=ends, hoverformat="%b %Y", **monthly)


def _pen(matched: Matching, scenario: Scenario, column: str) -> tuple[str, str]:
    """A column has the colour of what it measures."""
    if name := matched.outputs.get(column):
        return style.population_style(scenario, (name, *summed_states(scenario, name))[-1])
    return style.MUTED, "x"


def _points(
    matched: Matching, scenario: Scenario, column: str, values: Floats, title: str
) -> Trace:
    (colour, symbol), t = _pen(matched, scenario, column), _when(matched, matched.t)
    return style.dots(t, values, colour, style.plain(title), symbol, size=5, opacity=0.75)


def _observed_title(data: Observations, scenario: Scenario, name: str) -> str:
    if data.of_people and name in COUNTS:
        return "Human cases" if name == "infected" or len(data.observed()) == 1 else "People"
    partly = name in ("susceptible", "infected") and np.isfinite(data.tested_in_part()).any()
    return f"{column_title(name, scenario)}, {'among those tested' if partly else 'observed'}"


def _drawn(matched: Matching) -> tuple[list[str], dict[str, str]]:
    """The columns to draw as dots, and the output for each that gets a line."""
    data, outputs = matched.data, matched.outputs
    columns = [c for c in data.observed() if c in outputs or c in COUNTS or not outputs]
    if "total" in outputs:
        columns = [column for column in columns if column != "susceptible"]
    lines = {c: outputs[c] for c in columns if c in outputs and not matched.mistaken}
    return columns, lines


def _extent(data: Observations, columns: list[str]) -> tuple[float, float]:
    values = np.concatenate([data[column] for column in columns])
    return min(0, np.nanmin(values)), np.nanmax(values)


def over_the_model(matched: Matching, run: Run) -> Figure:
    data, scenario = matched.data, run.scenario
    columns, lines = _drawn(matched)
    traces = [
        _points(matched, scenario, c, data[c], _observed_title(data, scenario, c)) for c in columns
    ]
    finite = [np.zeros(1)]
    for column, name in lines.items():
        curve, colour = (
            output_of(scenario, name, run.t, run.states),
            _pen(matched, scenario, column)[0],
        )
        summed = summed_states(scenario, name)
        label = outputs_of(scenario)[name] if summed else short_title(scenario, name)
        # It becomes part of a CSS selector.
        uid = column if column in COUNTS else f"c{column.encode().hex()}"
        t = _when(matched, run.t)
        traces.append(style.line(t, curve, colour, f"{label}, model", dtype="f8", uid=uid))
        finite.append(curve[np.isfinite(curve)])
    ends = [*visible_extent([run], finite), *_extent(data, columns)]
    title = "People" if data.of_people or model_of(scenario).word == "people" else "Animals"
    if any(column not in COUNTS for column in columns):
        title = "Count" if matched.outputs and matched.is_counted else "Value"
    title += "" if (data.effort == 1).all() else " for each unit of effort"
    return style.figure(
        traces,
        view=repr(data),
        xaxis=_time_axis(matched, scenario),
        yaxis=style.axis(title, range=style.padded_range(min(ends), max(ends))),
    )


def residual_plot(matched: Matching, scenario: Scenario, residuals: Mapping[str, Floats]) -> Figure:
    traces = [
        _points(matched, scenario, c, v, column_title(c, scenario)) for c, v in residuals.items()
    ]
    kind = "Deviance" if matched.is_counted else "Standardised"
    y = style.axis(f"{kind} residual", zeroline=True, zerolinecolor=style.INK)
    return style.figure(
        traces, view=repr(matched.data), xaxis=_time_axis(matched, scenario), yaxis=y
    )


def over_the_model_film(matched: Matching, sweep: Sweep) -> Figure:
    figure, curves = over_the_model(matched, sweep.runs[0]), sweep.curves
    scenario = sweep.scenarios[0]
    columns, lines = _drawn(matched)
    lows, tops = (np.full(len(sweep), end) for end in _extent(matched.data, columns))
    for trace, name in zip(figure["data"][len(columns) :], lines.values(), strict=True):
        parts = summed_states(scenario, name)
        values = model_of(scenario).sum_of(parts, curves.states) if parts else curves[name]
        trace |= {"x": style.packed(_when(matched, curves.t[0]), "f8"), "y": EachArray(values)}
        finite = np.nan_to_num(values, posinf=0, neginf=0)
        tops = np.fmax(tops, finite.max(axis=1))
        lows = lows if matched.is_counted else np.fmin(lows, finite.min(axis=1))
    figure["layout"]["yaxis"]["range"] = each(list(map(style.padded_range, lows, tops)))
    return figure
