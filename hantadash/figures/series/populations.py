"""Populations over time."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from hantadash.analysis.long_run.sweeps import Curves, Sweep
from hantadash.arrays import Floats
from hantadash.figures.shared import style
from hantadash.figures.shared.film_encoding import EachArray, each
from hantadash.figures.shared.style import Figure, Numbers, Trace
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import Run, has_prevalence, hosts, prevalence, quantities, usual_size
from hantadash.words.names import short_label, time_unit


def title(scenario: Scenario, name: str) -> str:
    """Of a quantity or of the time, safe for a figure."""
    return style.plain(quantities(scenario).get(name) or time_unit(scenario).capitalize())


def short_title(scenario: Scenario, name: str) -> str:
    model = model_of(scenario)
    return style.plain(short_label(model, name)) if name in model.hosts else title(scenario, name)


def amount_title(scenario: Scenario) -> str:
    return "Value" if model_of(scenario).equations else "Population"


def population_line(
    scenario: Scenario, t: Numbers, values: Numbers, name: str, **details: Any
) -> Trace:
    colour, whole = style.population_style(scenario, name)[0], title(scenario, name)
    hover = f"%{{y:.4g}} at {time_unit(scenario)} %{{x:.4g}}<extra>{whole}</extra>"
    usual: dict[str, Any] = {
        **style.NAMED,
        "uid": f"q{name.encode().hex()}",  # it becomes part of a CSS selector
        "legendgroup": name,
        "hovertemplate": hover,
    }
    return style.line(t, values, colour, short_title(scenario, name), **(usual | details))


def visible_extent(runs: Sequence[Run], values: Sequence[Floats]) -> tuple[float, float]:
    """The range to draw. A run that blew up leaves the frame, and does not flatten the rest."""
    low, high = min(v.min(initial=0) for v in values), max(v.max(initial=0) for v in values)
    if any(run.status == "diverged" for run in runs):
        sizes = [usual_size(run.scenario) for run in runs]
        return max(low, -2 * max(sizes)), min(high, 3 * max(sizes))
    return low, high


def months_axis(months: float, unit: str = "month") -> dict[str, Any]:
    return style.axis(unit.capitalize(), range=[0, months])


def population_range(
    runs: Sequence[Run], levels: Sequence[float], log: bool, derived: Sequence[str] = ()
) -> list[float]:
    """`derived` are further quantities of the first run."""
    more = [np.nan_to_num(runs[0][name], posinf=0, neginf=0) for name in derived]
    low, high = visible_extent(runs, [*(run.states for run in runs), *more])
    known = [level for level in levels if not math.isnan(level)]
    low, high = min([low, *known]), max([high, *known])
    if not log:
        return style.padded_range(low, high)
    top = math.log10(style.round_up(high)) + 0.1
    least = min(run.states[run.states > 0].min(initial=1.0) for run in runs)
    return [max(math.floor(math.log10(least)), top - 30), top]


def behind(pinned: Sequence[tuple[str, Run]], dtype: str = "f4") -> list[Trace]:
    """Runs to compare with: each has its own dashes and one entry in the legend."""
    traces = []
    for index, (pin, run) in enumerate(pinned):
        name = style.plain(pin)
        shared: dict[str, Any] = style.pin_pen(index) | {"legendgroup": f"pin{index}"}
        traces.append(style.line([np.nan], [np.nan], style.MUTED, name, legendrank=2000, **shared))
        for state in run.names:
            colour = style.population_style(run.scenario, state)[0]
            traces.append(
                style.line(run.t, run[state], colour, name, showlegend=False, dtype=dtype, **shared)
            )
    return traces


def stop_mark(run: Run) -> list[dict[str, Any]]:
    """Shade the months that a broken run never reached."""
    reached = float(run.t.max(initial=0))
    if run.status == "ok" or reached >= run.scenario.months:
        return []
    span = {"x0": reached, "x1": run.scenario.months, "yref": "paper", "y0": 0, "y1": 1}
    label = {"text": f"{run.status}: no result", "font": {"color": style.INK}}
    return [
        {
            "type": "rect",
            **span,
            "fillcolor": "rgba(213,94,0,0.14)",
            "line": {"width": 0},
            "label": label,
        }
    ]


def add_strip(layout: dict[str, Any], key: str, axis: dict[str, Any]) -> None:
    """A low plot above the others, over the same time."""
    layout[key] = axis | {"fixedrange": True, "anchor": "x"}
    stacked = [name for name in ("yaxis", "yaxis2", "yaxis3") if name in layout]
    domains = {2: ([0, 0.76], [0.81, 1]), 3: ([0, 0.58], [0.63, 0.79], [0.84, 1])}
    for name, domain in zip(stacked, domains[len(stacked)], strict=True):
        layout[name]["domain"] = domain


class Shown(NamedTuple):
    """What a time series has besides the states."""

    log: bool = False
    prevalence: bool = False
    derived: tuple[str, ...] = ()


def _assembled(
    run: Run, source: Run | Curves, rest: Floats, wrap: Callable[..., Numbers], shown: Shown
) -> Figure:
    """The curves on their axes. Arrays are those of one run, or with a first axis for a film."""
    scenario, t, log, unit = run.scenario, source.t, shown.log, time_unit(run.scenario)
    dtype, traces = "f8" if log else "f4", []
    months, ends = wrap(t), wrap(t[..., -1:] * [0, 1])
    for name in shown.derived:
        values = wrap(source[name], log)
        traces.append(population_line(scenario, months, values, name, dtype=dtype, width=1.4))
    for column, name in enumerate(run.names):
        colour, values = style.population_style(scenario, name)[0], source.states[..., column]
        traces.append(population_line(scenario, months, wrap(values, log), name, dtype=dtype))
        level = np.where(rest[..., column, None] != 0, rest[..., column, None], [np.nan, np.nan])
        shared: dict[str, Any] = {"legendgroup": name, "showlegend": False, "hoverinfo": "skip"}
        if np.isfinite(level).any():
            traces.append(style.line(ends, wrap(level, log), colour, width=1, dash="dot", **shared))
    yaxis = style.axis(amount_title(scenario), type="log" if log else "linear")
    layout: dict[str, Any] = {"yaxis": yaxis}
    if shown.prevalence and has_prevalence(scenario):
        share = np.where(
            hosts(scenario, source.states) > 0, 100 * prevalence(scenario, source.states), np.nan
        )
        hover = f"%{{y:.3g}} % at {unit} %{{x:.4g}}<extra>Prevalence</extra>"
        pen: dict[str, Any] = {
            **style.NAMED,
            "width": 1.6,
            "yaxis": "y2",
            "uid": "prevalence",
            "hovertemplate": hover,
        }
        traces.append(style.line(months, wrap(share), style.MUTED, "Prevalence", **pen))
        add_strip(layout, "yaxis2", style.axis("%", range=[-5, 105], tickmode="linear", dtick=50))
    view, xaxis = f"{run.names} {log}", months_axis(scenario.months, unit)
    return style.figure(traces, view=view, meta=style.sketched("yaxis"), xaxis=xaxis, **layout)


def time_series(
    run: Run, rest: Sequence[float], pinned: Sequence[tuple[str, Run]], shown: Shown
) -> Figure:
    """`rest` is the equilibrium that the run approaches, drawn as dotted levels."""
    levels = np.array(rest or np.zeros(len(run.names)))
    figure = _assembled(run, run, levels, lambda values, *_: values, shown)
    figure["data"][:0] = behind(pinned, "f8" if shown.log else "f4")
    runs = [run, *(other for _, other in pinned)]
    figure["layout"]["yaxis"]["range"] = population_range(runs, rest, shown.log, shown.derived)
    figure["layout"]["shapes"] = stop_mark(run)
    return figure


def time_series_film(
    sweep: Sweep, rests: Sequence[Sequence[float]], pinned: Sequence[Run], shown: Shown
) -> Figure:
    runs, size = sweep.runs, len(sweep.runs[0].names)
    levels = np.array([rest or np.zeros(size) for rest in rests])
    figure = _assembled(runs[0], sweep.curves, levels, EachArray, shown)
    ranges = [
        population_range([run, *pinned], rest, shown.log, shown.derived)
        for run, rest in zip(runs, rests, strict=True)
    ]
    figure["layout"]["xaxis"]["range"] = each([[0, run.scenario.months] for run in runs])
    figure["layout"]["yaxis"]["range"] = each(ranges)
    figure["layout"]["shapes"] = each([stop_mark(run) for run in runs])
    return figure
