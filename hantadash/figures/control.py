"""Schedules of effort, and what they do."""

from collections.abc import Sequence

from hantadash.analysis.control.optimal import Plan
from hantadash.analysis.control.problem import CONTROLS
from hantadash.figures.series.populations import Shown, months_axis, population_line, time_series
from hantadash.figures.shared import style
from hantadash.figures.shared.style import Figure
from hantadash.scenario import INPUTS

_COLOURS = {name: style.SERIES_STYLES[at][0] for name, at in zip(CONTROLS, (2, 0, 1), strict=True)}


def schedules(plan: Plan, names: Sequence[str], published: Plan | None = None) -> Figure:
    traces = []
    for name in names:
        colour, title = _COLOURS[name], INPUTS[name].label
        traces.append(
            style.line(
                plan.run.t, plan.controls[name], colour, title, legendgroup=name, **style.NAMED
            )
        )
        if published:
            pen = style.line(
                published.run.t, published.controls[name], colour, width=1.4, dash=style.DASHES[1]
            )
            traces.append(pen | {"legendgroup": "published"})
    if published:
        traces.append(style.key_entry("As published", style.DASHES[1], "published"))
    y = style.axis("Effort", range=[-0.03, 1.05])
    return style.figure(traces, xaxis=months_axis(plan.run.scenario.months), yaxis=y)


def populations(plan: Plan, without: Plan, published: Plan | None = None) -> Figure:
    others = [
        ("Without control", without.run),
        *([("As published", published.run)] if published else []),
    ]
    return time_series(plan.run, (), others, Shown())


def adjoints(plan: Plan) -> Figure:
    traces = [
        population_line(plan.run.scenario, plan.run.t, values, name)
        for name, values in plan.adjoints.items()
    ]
    y = style.axis("Added cost of one more", zeroline=True, zerolinecolor=style.MUTED)
    return style.figure(traces, xaxis=months_axis(plan.run.scenario.months), yaxis=y)
