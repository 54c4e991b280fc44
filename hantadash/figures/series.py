"""Populations over time."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from hantadash.arrays import Floats
from hantadash.figures import style
from hantadash.figures.style import Figure, Trace
from hantadash.figures.words import POPULATIONS
from hantadash.solvers.run import Run

SHORT_NAMES = POPULATIONS | {"susceptible": "Susceptible", "infected": "Infected"}


def population_line(t: Floats, values: Floats, name: str, **details: Any) -> Trace:
    colour, symbol = style.POPULATION_STYLES[name]
    hover = "%{y:.4g} at month %{x:.4g}<extra>" + POPULATIONS[name] + "</extra>"
    usual: dict[str, Any] = {
        "symbol": symbol,
        "uid": name,
        "legendgroup": name,
        "hovertemplate": hover,
    }
    return style.line(t, values, colour, SHORT_NAMES[name], **(usual | details))


def visible_extent(runs: Sequence[Run], values: Sequence[Floats]) -> tuple[float, float]:
    """The range to draw. A run that blew up leaves the frame, and does not flatten the rest."""
    low, high = min(v.min(initial=0) for v in values), max(v.max(initial=0) for v in values)
    if any(run.status == "diverged" for run in runs):
        sizes = [max(run.states[0].max(), run.scenario.capacity) for run in runs if len(run.t)]
        return max(low, -2 * max(sizes)), min(high, 3 * max(sizes))
    return low, high


def months_axis(months: float) -> dict[str, Any]:
    return style.axis("Month", range=[0, months])


def population_axis(
    runs: Sequence[Run], levels: Sequence[float] = (), *, log: bool = False
) -> dict[str, Any]:
    low, high = visible_extent(runs, [run.states for run in runs])
    high = max([high, *levels])
    if not log:
        return style.axis("Population", range=style.padded_range(low, high))
    top = math.log10(style.round_up(high)) + 0.1
    least = min(run.states[run.states > 0].min(initial=1.0) for run in runs)
    return style.axis(
        "Population", type="log", range=[max(math.floor(math.log10(least)), top - 30), top]
    )


def behind(pinned: Sequence[tuple[str, Run]], dtype: str = "f4") -> list[Trace]:
    """Runs to compare with: each has its own dashes and one entry in the legend."""
    traces = []
    for index, (title, run) in enumerate(pinned):
        dash, name = style.DASHES[index % len(style.DASHES)], style.plain(title)
        shared: dict[str, Any] = {"width": 1.4, "dash": dash, "legendgroup": f"pin{index}"}
        traces.append(style.key_entry(name, dash, f"pin{index}"))
        for state in run.names:
            colour = style.POPULATION_STYLES[state][0]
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


def time_series(
    run: Run,
    rest: Sequence[float] = (),
    pinned: Sequence[tuple[str, Run]] = (),
    *,
    log: bool = False,
    prevalence: bool = True,
) -> Figure:
    """`rest` is the equilibrium that the run approaches, drawn as dotted levels."""
    dtype = "f8" if log else "f4"
    traces = behind(pinned, dtype)
    traces += [population_line(run.t, run[name], name, dtype=dtype) for name in run.names]
    levels = [(name, level) for name, level in zip(run.names, rest, strict=False) if level > 0]
    for name, level in levels:
        colour, ends = style.POPULATION_STYLES[name][0], (0, run.scenario.months)
        traces.append(
            style.line(ends, (level, level), colour, width=1, dash="dot", legendgroup=name)
        )
    runs = [run, *(other for _, other in pinned)]
    layout: dict[str, Any] = {
        "xaxis": months_axis(run.scenario.months),
        "yaxis": population_axis(runs, [level for _, level in levels], log=log),
        "shapes": stop_mark(run),
    }
    if prevalence:
        share = np.where(run["total"] > 0, 100 * run["prevalence"], np.nan)
        hover = "%{y:.3g} % at month %{x:.4g}<extra>Prevalence</extra>"
        traces.append(
            style.line(
                run.t,
                share,
                style.MUTED,
                "Prevalence",
                width=1.3,
                yaxis="y2",
                uid="prevalence",
                hovertemplate=hover,
            )
        )
        layout["yaxis2"] = style.axis(
            "Prevalence, %",
            overlaying="y",
            side="right",
            range=[-3, 100],
            showgrid=False,
            fixedrange=True,
            tickmode="linear",
            dtick=25,
        )
        layout["margin"] = {"l": 54, "r": 48, "t": 26, "b": 40}
    return style.figure(traces, view=f"{run.scenario.model} {log}", **layout)
